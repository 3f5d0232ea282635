package dev.statewire.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.ServerProcess;
import dev.statewire.update.Info;
import dev.statewire.update.SignedFeed;
import io.restassured.path.json.JsonPath;
import java.io.IOException;

/** The feed's state: the package in force, the count of invalid ones, and the refusal to go back. */
record FeedProbe(Stage stage, SignedFeed feed) implements Probe {
    @Override
    public void beforeStop(int round) throws IOException {
        feed.offer(version(round));
        feed.offerUnsigned("9");
        assertInForce(round);
    }

    @Override
    public void afterStart(int round) throws IOException {
        feed.offer("1.0");
        assertInForce(round);
        Player newcomer = stage.join("newcomer " + round);
        awaitRelease(newcomer, round);
        stage.leave(newcomer);
    }

    private static String version(int round) {
        return "1." + round;
    }

    private void assertInForce(int round) throws IOException {
        ServerProcess server = ((Server.Stock) stage.server()).process();
        Stage.await("the feed's state")
                .untilAsserted(
                        () -> assertThat(server.get("/").as(Info.class)).isEqualTo(new Info(version(round), round)));
        JsonPath status = server.get("/api/feed").jsonPath();
        assertThat(status.getString("accepted.body_base64")).isEqualTo(SignedFeed.bodyInBase64(version(round)));
        assertThat(status.getString("accepted.signature_base64"))
                .isEqualTo(SignedFeed.signatureInBase64(version(round)));
        stage.players.forEach(player -> awaitRelease(player, round));
    }

    private static void awaitRelease(Player player, int round) {
        Stage.await(player.name + "'s release")
                .untilAsserted(
                        () -> assertThat(player.look().get("release").asText()).isEqualTo(version(round)));
    }
}
