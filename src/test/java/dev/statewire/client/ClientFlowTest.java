package dev.statewire.client;

import static dev.statewire.Game.GAME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game;
import dev.statewire.Game.Down;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Up;
import dev.statewire.session.Delivery;
import dev.statewire.session.Reason.Code;
import dev.statewire.testkit.Flow;
import dev.statewire.testkit.ScriptedPeer;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The real client, against the words of the protocol. */
class ClientFlowTest {
    private static final String WELCOME =
            "welcome {\"id\":\"me\",\"room\":\"r 1\",\"secret\":\"s\",\"maxMessageBytes\":16000000,\"resumeMs\":60000,%s}";

    private final Flow flow = Flow.overWebSocket().scriptedServer();
    private final Client<Up, Down> client = flow.build(flow.client(GAME).token("t0ken"));
    private final BlockingQueue<Object> events = new LinkedBlockingQueue<>();
    private ScriptedPeer server;

    @BeforeEach
    void connect() {
        client.on(Down.class, events::add);
        client.onUndecodable(unread -> events.add("cannot read " + unread.type()));
        client.onRewind(tick -> events.add("rewound to tick " + tick));
        client.answer(Twice.class, twice -> 2 * twice.n());
        CompletableFuture<Void> connected = client.connect();
        server = flow.accept().ignoring("ack");
        assertThat(server.path()).isEqualTo("/ws/game");
        server.expect("hello {\"wire\":1,\"version\":1,\"codec\":\"json\",\"token\":\"t0ken\",*");
        server.send(WELCOME.formatted("\"epoch\":1,\"received\":{}"));
        flow.await("the welcome", connected);
    }

    @AfterEach
    void close() {
        flow.close();
    }

    private Object nextEvent() {
        return flow.take("an event", events);
    }

    @Test
    void goesOnWhenANewerServerAddsFieldsTypesChannelsAndFrames() {
        server.send("#3 future 1\n\n\n\nmsg 1 Ordered {\"n\":1,\"added\":{}}\nmsg 7:1 Added {}\nreq 2 Asked {}");
        server.send("msg 3 Ordered {\"n\":[]}\nmsg 4 Ordered {\"n\":2}");
        assertThat(new Object[] {nextEvent(), nextEvent(), nextEvent(), nextEvent(), nextEvent()})
                .containsExactly(
                        new Ordered(1),
                        "cannot read Added",
                        "cannot read Asked",
                        "cannot read Ordered",
                        new Ordered(2));
        server.expect("err 1 2 *Asked*");
        server.send("bye {\"code\":\"added\",\"reason\":\"why\",\"next\":\"stop\"}");
        assertThat(flow.await("the close", client.closed())).isEqualTo(Code.OTHER.because("why"));
    }

    @Test
    void aTenMegabyteMessageEachWayDoesNotDeadlockTheScript() {
        server.send("msg 1 Text {\"text\":\"" + Game.ofSize(10_000_000).text() + "\"}");
        client.send(Game.ofSize(10_000_000));
        assertThat(server.expect("msg 1 Text *")).hasSizeGreaterThan(10_000_000);
        assertThat(nextEvent().equals(Game.ofSize(10_000_000))).isTrue();
    }

    @Test
    void keepsWhatIsDeliveredUntilItIsSavedAndSendsItAgainAfterARewind() {
        client.send(new Ordered(1));
        Delivery unsaved = client.send(new Ordered(2));
        server.expect("msg 1 *");
        server.expect("msg 2 *");
        server.send("ack 2 1\nmsg 1 Ordered {\"n\":10}\nreq 2 Twice {\"n\":3}").expect("res 3 2 6");
        flow.await("the delivery", unsaved.delivered());
        server.close();

        ScriptedPeer restored = flow.accept().ignoring("ack");
        assertThat(restored.path()).isEqualTo("/ws/game/r%201");
        restored.expect(
                "hello *\"resume\":{\"id\":\"me\",\"secret\":\"s\",\"epoch\":1,\"received\":{\"2\":2}},\"can\":[\"renew\",\"take-over\"]}");
        restored.send(WELCOME.formatted("\"epoch\":2,\"received\":{\"2\":1},\"rewind\":{\"2\":1},\"rewindTick\":7"));
        restored.expect("msg 2 Ordered {\"n\":2}");
        restored.expect("res 3 0 6");
        restored.send("msg 2 Ordered {\"n\":20}");
        assertThat(new Object[] {nextEvent(), nextEvent(), nextEvent()})
                .containsExactly(new Ordered(10), "rewound to tick 7", new Ordered(20));
    }

    @Test
    void closesOnAServerThatSkipsANumber() {
        server.send("msg 2 Ordered {\"n\":1}");
        assertThat(flow.await("the close", client.closed()).code()).isEqualTo(Code.MALFORMED);
        assertThat(events).isEmpty();
    }
}
