package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Down;
import dev.statewire.Game.Text;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Up;
import dev.statewire.LogLines;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.testkit.Flow;
import dev.statewire.testkit.ScriptedPeer;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The real server, against the words of the protocol. */
class ServerFlowTest {
    private static final String SECRET = "open-sesame-1234";
    private static final String HELLO = "hello {\"wire\":1,\"token\":\"" + SECRET + "\"%s}";

    private final Flow flow = Flow.overWebSocket();
    private final LogLines log = new LogLines();

    private void serve(Limits limits) {
        flow.server(Authenticator.sharedSecret(SECRET), limits, RoomType.of(GAME.withVersion(3), room -> {
            room.on(Text.class, Member::send);
            room.answer(Twice.class, (from, twice) -> 2 * twice.n());
        }));
    }

    @AfterEach
    void close() {
        flow.close();
        log.close();
    }

    private ScriptedPeer hello(String more) {
        return flow.scriptedClient(GAME, "r").send(HELLO.formatted(more));
    }

    private ScriptedPeer joined() {
        ScriptedPeer client = hello("");
        client.expect("welcome *");
        return client;
    }

    private static String resume(String welcome, String received) {
        return ",\"resume\":" + welcome.substring("welcome ".length(), welcome.indexOf(",\"received\""))
                + ",\"received\":" + received + "}";
    }

    @Test
    void answersFramesTypedByHandAndNonCanonicalOnes() {
        serve(Limits.DEFAULT);
        ScriptedPeer client = joined();
        client.send("req - Twice {\"n\":4}").expect("ack 1");
        client.expect("res 1 1 8");
        client.send("\r\nmsg 2:002 Text { \"added\": [], \"text\": \"\\u0068i\" }\r\nmsg 2 Text {}\n")
                .expect("ack 2");
        client.expect("msg 2 Text {\"text\":\"hi\"}");
        client.send("ping 7").expect("pong 7");
        client.send("bye {}").expect("bye {\"code\":\"left\"*");
        client.expectClosed();
    }

    @Test
    void resendsFromWhatTheClientSaysItHasAndOnlyForTheSecret() {
        serve(Limits.DEFAULT);
        ScriptedPeer first = hello("").ignoring("ack");
        String welcome = first.expect("welcome *");
        first.send("msg 1 Text {\"text\":\"a\"}\nmsg 2 Text {\"text\":\"b\"}").expect("msg 1 *");
        first.expect("msg 2 *");

        hello(resume(welcome.replaceFirst("\"secret\":\".", "\"secret\":\"!"), "{}"))
                .expect("bye {\"code\":\"expired\"*");
        ScriptedPeer second = hello(resume(welcome, "{\"2\":1}"));
        second.expect("welcome *\"received\":{\"2\":2}*");
        second.expect("msg 2 Text {\"text\":\"b\"}");
        first.expectClosed();
    }

    static Stream<String> malformed() {
        return Stream.of(
                "gibberish",
                "hello {}",
                "msg",
                "msg 1",
                "msg 2 Text {}",
                "msg 999:1 Text {}",
                "msg 99999999999999999999 Text {}",
                "msg 1 java.lang.ProcessBuilder {}",
                "msg 1 Text null",
                "msg 1 Text {} {}",
                "msg 1 Text {\"text\":",
                "req 1 Twice {\"n\":\"\\nforged line\"}",
                "msg 1 Text {\"x\":" + "[".repeat(64) + "]".repeat(64) + "}",
                "msg 1 Text {\"text\":\"" + "x".repeat((1 << 20) - 10) + "\"}",
                "#9 msg 1 Text\n{}",
                "ack 1",
                "x".repeat(10_000_000));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("malformed")
    void malformedInputClosesThatConnectionWithAReasonAndOneLogLine(String input) {
        serve(Limits.DEFAULT);
        ScriptedPeer bystander = joined();
        ScriptedPeer client = joined().send(input);
        client.expect("bye {\"code\":\"malformed\",\"reason\":\"*\",\"next\":\"stop\"}");
        client.expectClosed();
        bystander.send("ping 1").expect("pong 1");
        assertThat(log.lines).singleElement().asString().hasLineCount(1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "msg 1 Text {}",
                "hello",
                "hello {\"token\":" + SECRET + "}",
                "hello {\"wire\":\"" + SECRET + "\"}",
                SECRET
            })
    void aBadHelloIsRefusedWithoutItsTokenInTheLog(String hello) {
        serve(Limits.DEFAULT);
        assertThat(flow.scriptedClient(GAME, "r").send(hello).expect("bye {\"code\":\"malformed\"*"))
                .doesNotContain("open");
        assertThat(log.lines).singleElement().asString().doesNotContain("open");
    }

    @Test
    void aRefusalNamesItsCause() {
        serve(Limits.DEFAULT);
        hello(",\"version\":2").expect("bye *the client has protocol version 2, and the server 3*");
        flow.scriptedClient(GAME, "r").send("hello {\"wire\":9}").expect("bye *wire version 9, and the server 1*");
        flow.scriptedClient(GAME, "r")
                .send("hello {\"wire\":1,\"token\":\"guess\"}")
                .expect("bye {\"code\":\"unauthorized\"*");
        flow.scriptedClient(Endpoint.of("other", Up.class, Down.class), "r")
                .send(HELLO.formatted(""))
                .expect("bye {\"code\":\"no_endpoint\"*");
    }

    @Test
    void aClientCannotChooseItsIdentity() {
        serve(Limits.DEFAULT);
        assertThat(hello(",\"id\":\"admin\",\"key\":\"admin-admin-admin\"").expect("welcome {\"id\":\"guest-*"))
                .doesNotContain("admin");
    }

    @Test
    void aConnectionThatSaysNothingIsClosed() {
        serve(new Limits() {
            @Override
            public Duration handshakeTimeout() {
                return ofMillis(100);
            }
        });
        ScriptedPeer silent = flow.scriptedClient(GAME, "r");
        silent.expect("bye {\"code\":\"timeout\"*");
        silent.expectClosed();
    }
}
