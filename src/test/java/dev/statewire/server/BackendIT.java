package dev.statewire.server;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.equalTo;

import dev.statewire.ServerProcess;
import dev.statewire.client.Client;
import dev.statewire.client.GuestSignIn;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.session.Guest;
import io.restassured.RestAssured;
import io.restassured.specification.RequestSpecification;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The routes for guests and for a backend, on the packaged demo. */
class BackendIT {
    private static final String TOKEN = "the-backends-own-token";

    record Join(String nickname) {}

    record Said(String id, String who, String text) {}

    private static ServerProcess demo;
    private static URI url;

    @BeforeAll
    static void start(@TempDir Path directory) throws IOException {
        demo = new ServerProcess(
                directory,
                Map.of(
                        "STATEWIRE_BACKEND_TOKEN",
                        TOKEN,
                        "STATEWIRE_AUTH_GUESTS_PER_MINUTE",
                        "5",
                        "STATEWIRE_ROOMS_ORIGINS",
                        "https://game.example"),
                "demo");
        url = URI.create("http://127.0.0.1:" + demo.port());
    }

    @AfterAll
    static void stop() throws IOException {
        try (ServerProcess stopped = demo) {
            assertThat(stopped.output()).doesNotContain("ERROR");
        }
    }

    private static RequestSpecification anyone() {
        return RestAssured.given().baseUri(url.toString()).basePath("/statewire");
    }

    private static RequestSpecification backend() {
        return anyone().basePath("/statewire/backend")
                .contentType("application/json; charset=UTF-8")
                .header("Authorization", "Bearer " + TOKEN);
    }

    @Test
    void aBackendMakesListsAndCallsRooms() {
        String wish = "{\"options\":{\"title\":\"Größe\"},\"private\":true}";
        String code = backend()
                .header("Idempotency-Key", "k")
                .body(wish)
                .post("/rooms/four")
                .then()
                .statusCode(201)
                .extract()
                .path("code");
        backend()
                .header("Idempotency-Key", "k")
                .body(wish.getBytes(UTF_16))
                .post("/rooms/four")
                .then()
                .body("code", equalTo(code));
        backend().body("{\"name\":\"a b+é\"}").post("/rooms/four").then().body("room", equalTo("a b+é"));

        backend()
                .get("/rooms?endpoint=four")
                .then()
                .body("total", equalTo(2), "rooms.room", contains("a b+é", "private~" + code));
        await().untilAsserted(() -> backend()
                .post("/rooms/four.lobby/main/calls/Find")
                .then()
                .statusCode(200)
                .body("room", contains("a b+é")));
        backend()
                .post("/rooms/four/{room}/calls/Nothing", "a b+é")
                .then()
                .statusCode(422)
                .body("reason", containsString("does not answer"));
    }

    @Test
    void whatABackendGetsWrongIsNamed() {
        anyone().get("/backend/rooms").then().statusCode(401);
        backend().post("/rooms/four/missing/calls/Find").then().statusCode(404).body("code", equalTo("no_room"));
        backend().post("/rooms/nothing").then().statusCode(404);
        backend().body("{").post("/rooms/four").then().statusCode(400);
        backend()
                .body("[".repeat(100))
                .post("/rooms/four.lobby/main/calls/Find")
                .then()
                .statusCode(400)
                .body("reason", containsString("nesting"));
        backend()
                .body("{\"options\":{\"wide\":[]}}")
                .post("/rooms/four")
                .then()
                .statusCode(422)
                .body("reason", containsString("not a valid Rules"));
        backend()
                .header("Idempotency-Key", "k".repeat(256))
                .post("/rooms/four")
                .then()
                .statusCode(400);
        backend().get("/rooms?limit=-1").then().statusCode(400);
    }

    @Test
    void aGuestSignsInIsSentToOnceAndCannotBeMadeWithoutEnd() {
        GuestSignIn signIn = new GuestSignIn(url);
        Guest guest = signIn.rename(signIn.create(null).join().token(), "Zoë").join();
        assertThat(signIn.confirm(guest.token()).join()).isEqualTo(guest);
        assertThatThrownBy(signIn.confirm(guest.token() + "x")::join).hasMessageContaining("unauthorized");
        anyone().header("Origin", "https://game.example")
                .options("/guests")
                .then()
                .header("Access-Control-Allow-Origin", "https://game.example");
        anyone().header("Origin", "https://other.example")
                .post("/guests")
                .then()
                .statusCode(403);

        List<Said> got = new CopyOnWriteArrayList<>();
        try (var chat = Client.builder(
                        Endpoint.of("chat", Join.class, Said.class).withConnect(Join.class), url)
                .connectMessage(new Join("Z"))
                .token(guest.token())
                .build()) {
            chat.on(Said.class, got::add);
            chat.connect().join();
            for (String key : List.of("first", "first", "second")) {
                backend()
                        .header("Idempotency-Key", key)
                        .body(Map.of("text", key))
                        .post("/players/{id}/messages/Said", guest.id())
                        .then()
                        .body("members", equalTo(1));
            }
            await().untilAsserted(() -> assertThat(got).map(Said::text).containsExactly("first", "second"));
        }

        assertThat(IntStream.range(0, 10).map(i -> anyone().post("/guests").statusCode()))
                .startsWith(200)
                .endsWith(429);
    }
}
