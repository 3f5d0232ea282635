package dev.statewire.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.Board;
import dev.statewire.ServerProcess;
import dev.statewire.internal.Json;
import dev.statewire.server.jwt.Provider;
import dev.statewire.testkit.Flow;
import dev.statewire.testkit.ScriptedPeer;
import dev.statewire.transport.memory.MemoryTransport;
import dev.statewire.transport.websocket.WebSocketDialer;
import io.restassured.RestAssured;
import java.net.URI;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.jose4j.jwt.NumericDate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A secured {@code serve} lets nobody in where they do not belong. */
class SecuredIT {
    @TempDir
    Path directory;

    private Flow flow;

    private ScriptedPeer hello(String room, String token, Map<String, ?> more) {
        Map<String, Object> hello = new HashMap<>(more);
        hello.put("wire", 1);
        hello.put("token", token);
        return flow.scriptedClient(Board.BOARD, room)
                .ignoring("ack")
                .ignoring("state")
                .send("hello " + new String(Json.bytes(hello), UTF_8));
    }

    @Test
    void eachWrongWayInIsRefused() throws Exception {
        Provider provider = new Provider();
        var key = provider.publish("ES256", "a");
        String ann = provider.issue(key, "ann", claims -> {});
        String bob = provider.issue(key, "bob", claims -> claims.setStringListClaim("rooms", "shared/r"));
        String expired =
                provider.issue(key, "ann", claims -> claims.setExpirationTime(NumericDate.fromSeconds(1_000_000)));
        Map<String, String> settings = Map.of(
                "STATEWIRE_AUTH_MODE", "jwt",
                "MP_JWT_VERIFY_PUBLICKEY_LOCATION", provider.url() + "/keys",
                "STATEWIRE_SHARED_ENABLED", "true",
                "STATEWIRE_CONSOLE_TOKEN", "the-operators-own-token");
        try (provider;
                ServerProcess server = new ServerProcess(directory, settings, "serve");
                Flow opened = new Flow(
                        new MemoryTransport(), new WebSocketDialer(URI.create("http://127.0.0.1:" + server.port())))) {
            flow = opened;
            ScriptedPeer owner = hello("r", ann, Map.of());
            JsonNode welcome = Json.mapper().readTree(owner.expect("welcome *").substring("welcome ".length()));
            owner.send("req 1 Create {\"components\":{\"n\":1}}").expect("res 1 1 2");
            Map<String, ?> resume = Map.of(
                    "resume", Map.of("id", "ann", "secret", welcome.get("secret"), "epoch", welcome.get("epoch")));

            hello("r", null, Map.of()).expect("bye *unauthorized*");
            hello("r", expired, Map.of()).expect("bye *unauthorized*expired*");
            hello("r", expired, resume).expect("bye *unauthorized*expired*");
            hello("other", bob, Map.of()).expect("bye *forbidden*");
            hello(null, bob, Map.of()).expect("bye *forbidden*");
            hello("r", bob, resume).expect("bye *forbidden*another identity*");
            RestAssured.given()
                    .header("Authorization", "Bearer " + ann)
                    .get("http://127.0.0.1:" + server.port() + "/api/console/rooms")
                    .then()
                    .statusCode(401);
            ScriptedPeer other = hello("r", bob, Map.of());
            other.expect("welcome *");
            other.send("req 1 Change {\"entity\":2,\"components\":{\"n\":2}}").expect("err 1 1 *only its owner*");
            other.send("req 2 Delete {\"entity\":2}").expect("err 2 2 *only its owner*");

            owner.send("req 2 Delete {\"entity\":2}").expect("ok 2 2");
        }
    }
}
