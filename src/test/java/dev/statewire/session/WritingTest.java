package dev.statewire.session;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonRawValue;
import dev.statewire.Game;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.session.internal.Malformed;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.internal.Alarm;
import dev.statewire.world.Entity;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What a session writes, its peer can read: whole frames, in payloads that the link takes. */
class WritingTest {
    sealed interface Message {}

    record Pointer(Entity at) implements Message {}

    record Verbatim(@JsonRawValue Object json) implements Message {}

    sealed interface Shape {}

    record Circle(int radius) implements Shape {}

    record Draw() implements Message, Request<List<Shape>> {}

    private static final Endpoint<Message, Message> ENDPOINT = Endpoint.of("writing", Message.class, Message.class);

    private static Side side() throws Malformed {
        return new Side(ENDPOINT, 1 << 20, ByteBudget.unlimited());
    }

    private static void pass(Side from, Side to) throws Malformed {
        from.write();
        for (String payload : from.link.payloads) {
            to.receive(payload);
        }
    }

    @Test
    void smallMessagesSharePayloadsUpToTheLinksSize() throws Malformed {
        Side side = new Side();
        side.link.batchBytes = 1000;
        IntStream.range(0, 9).forEach(n -> side.send(Game.ofSize(250)));
        assertThat(side.write()).hasSize(9);
        assertThat(side.link.payloads).hasSize(3).allMatch(payload -> payload.length() <= 1000);
    }

    @Test
    void aPongDoesNotSwallowTheMessageAfterIt() throws Malformed {
        Side side = new Side();
        side.receive("ping 1");
        side.send(new Game.Ordered(1));
        assertThat(side.write()).containsExactly("pong 1", "msg 1 Ordered {\"n\":1}");
    }

    @Test
    void aLineBreakInABodyDoesNotEndItsFrame() throws Malformed {
        Side sender = side();
        Side receiver = side();
        sender.send(new Verbatim("[1,\n2]"));
        pass(sender, receiver);
        assertThat(receiver.heard).containsExactly(new Verbatim(List.of(1, 2)));
    }

    @Test
    void anAnswerIsWrittenAsItsRequestDeclaresIt() throws Malformed {
        Side asker = side();
        Side answerer = side();
        Call<List<Shape>> call = asker.session.request(new Draw(), Alarm.NEVER);
        pass(asker, answerer);
        answerer.session.answer(
                answerer.requests.get(0), List.of(new Circle(2)), ENDPOINT.up().of(new Draw()));
        pass(answerer, asker);
        assertThat(call.answer()).isCompletedWithValue(List.of(new Circle(2)));
    }

    @Test
    void onlyAMessageThatNamesAnEntityWaitsForTheWorld() throws Malformed {
        Side side = side();
        side.worldVersion = 9;
        side.send(new Verbatim("1"));
        side.send(new Pointer(new Entity(3)));
        assertThat(side.write()).containsExactly("msg 1 Verbatim {\"json\":1}");
        side.peerVersion = 9;
        assertThat(side.write()).containsExactly("msg 2 Pointer {\"at\":3}");
    }
}
