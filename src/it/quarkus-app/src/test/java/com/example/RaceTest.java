package com.example;

import static io.restassured.RestAssured.get;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.hamcrest.Matchers.contains;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.statewire.client.Client;
import dev.statewire.client.GuestSignIn;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.lobby.Query;
import dev.statewire.lobby.RoomList;
import dev.statewire.matchmaking.QueueTicket;
import dev.statewire.matchmaking.Seek;
import io.quarkus.test.common.http.TestHTTPResource;
import io.quarkus.test.junit.QuarkusTest;
import java.net.URI;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

@QuarkusTest
class RaceTest {
    @TestHTTPResource
    URI url;

    private Client.Builder<Race.Step, NoMessages> guest(String name) {
        return Client.builder(Race.RACE, url)
                .token(new GuestSignIn(url).create(name).join().token());
    }

    @Test
    void twoGuestsAreMatchedAndListedAndTheWinnerLeadsTheBoard() throws Exception {
        Seek seek = Seek.any().withOptions(new Race.Track(2));
        CompletableFuture<Long> trophies = new CompletableFuture<>();
        CompletableFuture<Race.Track> listed = new CompletableFuture<>();
        try (var rooms = RoomList.follow(
                        guest("Cy"), Race.Track.class, Query.all().where("players", 2))
                .get(30, SECONDS)) {
            rooms.onChange(rows -> rows.forEach(row -> listed.complete(row.card())));
            var anns = new QueueTicket<>(guest("Ann"), seek)
                    .onMatched(client -> client.world()
                            .onChange(Race.Trophies.class, (runner, now, before) -> trophies.complete(now.count())))
                    .enter();
            try (var bob = new QueueTicket<>(guest("Bob"), seek).enter().get(30, SECONDS);
                    var ann = anns.get(30, SECONDS)) {
                assertEquals(ann.room(), bob.room());
                assertEquals(new Race.Track(2), listed.get(30, SECONDS));

                ann.send(new Race.Step());
                ann.send(new Race.Step());

                assertEquals(1, trophies.get(30, SECONDS));
                get("/leaderboard").then().body("name", contains("Ann"), "wins", contains(1));
            }
        }
    }
}
