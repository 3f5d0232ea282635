package com.example;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import java.util.List;

@Path("/leaderboard")
public class Leaderboard {
    public record Place(String name, long wins) {}

    @GET
    public List<Place> top() {
        String byWins = "select max(name), count(*) from Result group by winner order by 2 desc";
        return Result.find(byWins).project(Place.class).range(0, 9).list();
    }
}
