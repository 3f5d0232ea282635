package com.example;

import static io.restassured.RestAssured.get;
import static org.hamcrest.Matchers.equalTo;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.statewire.client.Client;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.room.RoomServer;
import io.quarkus.test.common.http.TestHTTPResource;
import io.quarkus.test.junit.QuarkusTest;
import jakarta.inject.Inject;
import java.net.URI;
import java.util.List;
import org.junit.jupiter.api.Test;

@QuarkusTest
class ServerTest {
    @Inject
    RoomServer server;

    @TestHTTPResource
    URI url;

    @Test
    void theRoomIsServedWithNoDemoBesideIt() {
        try (var client = Client.builder(TallyRoom.TALLY, url).build()) {
            client.connect().join();
            assertEquals(2, client.request(new TallyRoom.Add(2)).answer().join());
        }
        assertEquals(
                List.of("info", "race", "race.lobby", "race.queue", "tally"),
                server.endpoints().stream().map(Endpoint::name).sorted().toList());
        get("/demo/").then().statusCode(404);
    }

    @Test
    void theRootIsTheApplicationsOwnAndTheOtherRoutesAreThere() {
        get("/").then().body(equalTo("Welcome to Tally"));
        get("/api/feed").then().body("enabled", equalTo(false));
        get("/statewire/statewire.js").then().statusCode(200);
    }
}
