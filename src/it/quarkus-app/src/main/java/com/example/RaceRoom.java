package com.example;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.endpoint.Request;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import jakarta.enterprise.context.ApplicationScoped;

/** Stores each win in the database, and shows the winner how many it has there. */
@ApplicationScoped
public class RaceRoom implements RoomType<RaceRoom.Finish, NoMessages> {
    public record Finish() implements Request<Void> {}

    public record Trophies(long count) {}

    /** An effect, and the event that it comes back as. */
    record Won(String winner) {}

    record Wins(String winner, long count) {}

    public static final Endpoint<Finish, NoMessages> RACE =
            Endpoint.of("race", Finish.class, NoMessages.class).withComponents(Trophies.class);

    @Override
    public Endpoint<Finish, NoMessages> endpoint() {
        return RACE;
    }

    @Override
    public void setUp(Room<Finish, NoMessages> room) {
        room.on(Finish.class, (from, finish) -> room.effect(new Won(from.id())));
        room.onEffect(Won.class, Results::store);
        room.onEvent(
                Wins.class,
                wins -> room.member(wins.winner())
                        .ifPresent(winner -> room.world().set(winner.entity(), new Trophies(wins.count()))));
    }
}
