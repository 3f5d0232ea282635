package dev.statewire.session;

import static dev.statewire.session.Side.ACK_DELAY_NS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Lossy;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Unordered;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.session.internal.FrameTable;
import dev.statewire.session.internal.Malformed;
import dev.statewire.session.internal.SessionState;
import dev.statewire.transport.ByteBudget;
import dev.statewire.world.Entity;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A session goes on exactly where it was: on a new link, from a checkpoint, or after its peer went back to one. */
class ResumingTest {
    record Pointer(Entity at) {}

    private final Side side = new Side();
    private final FrameTable table = new FrameTable(List.of());

    ResumingTest() throws Malformed {}

    private Side restored(SessionState state) throws Malformed {
        Side next = new Side();
        next.session.gate();
        next.session.restore(state, new FrameTable(table.frames()));
        return next;
    }

    @Test
    void aNewLinkConfirmsWhatThePeerHasAndSendsTheRest() throws Malformed {
        Delivery first = side.send(new Ordered(1));
        side.send(new Ordered(2));
        side.write();
        side.flushNeeded = false;
        side.relink(1, 1);
        assertThat(first.status()).isEqualTo(Status.DELIVERED);
        assertThat(side.flushNeeded).isTrue();
        assertThat(side.write()).containsExactly("msg 2 Ordered {\"n\":2}");
    }

    @Test
    void cannotResumeForAPeerThatHasLostWhatItHadSaved() throws Malformed {
        side.send(new Ordered(1));
        side.send(new Ordered(2));
        side.send(new Lossy(1));
        side.write();
        side.receive("ack 2 1");
        assertThat(side.session.canResumeFrom(Map.of(2, 1L))).isTrue();
        assertThat(side.session.canResumeFrom(Map.of())).isFalse();
    }

    @Test
    void aCheckpointHoldsEachUnconfirmedMessageUnderItsNumber() throws Malformed {
        IntStream.rangeClosed(1, 3).forEach(n -> side.send(new Ordered(n)));
        side.send(new Unordered(4));
        side.write();
        side.receive("ack 1");
        side.send(new Lossy(5));
        SessionState state = side.session.save(table);
        assertThat(state.rewind()).isEqualTo(Map.of(1, 1L, 2, 3L));

        Side next = restored(state);
        next.relink(1, 1);
        assertThat(next.write())
                .containsExactly("msg 1:1 Unordered {\"n\":4}", "msg 2 Ordered {\"n\":2}", "msg 3 Ordered {\"n\":3}");
    }

    @Test
    void aRestoredMessageMayHaveGoneOutAndSoEndsAsUnknown() throws Malformed {
        side.send(new Ordered(1));
        Side next = restored(side.session.save(table));
        next.session.lose("gone");
        assertThat(next.events).containsExactly("SESSION_ENDED", "UNKNOWN");
    }

    @Test
    void aBroadcastIsSavedOnce() throws Malformed {
        Side other = new Side();
        other.send(new Ordered(1));
        Side.broadcast(new Ordered(2), side, other);
        other.session.save(table);
        SessionState state = side.session.save(table);
        assertThat(table.frames()).hasSize(2);
        assertThat(restored(state).write()).containsExactly("msg 1 Ordered {\"n\":2}");
    }

    @Test
    void aRestoredMessageThatNamesAnEntityWaitsForTheWorld() throws Malformed {
        var endpoint = Endpoint.of("pointers", Pointer.class, Pointer.class);
        Side first = new Side(endpoint, 1 << 20, ByteBudget.unlimited());
        first.send(new Pointer(new Entity(3)));
        SessionState state = first.session.save(table);

        Side next = new Side(endpoint, 1 << 20, ByteBudget.unlimited());
        next.worldVersion = 9;
        next.session.restore(state, new FrameTable(table.frames()));
        next.peerVersion = 8;
        assertThat(next.write()).isEmpty();
        next.peerVersion = 9;
        assertThat(next.write()).containsExactly("msg 1 Pointer {\"at\":3}");
    }

    @Test
    void aCheckpointKnowsWhatHadArrivedEvenBeyondAGap() throws Malformed {
        side.receive("msg 1:1 Unordered {\"n\":1}\nmsg 1:3 Unordered {\"n\":3}");
        Side next = restored(side.session.save(table));
        assertThat(next.session.saved()).isEqualTo(Map.of(1, 1L));
        next.receive("msg 1:1 Unordered {\"n\":1}\nmsg 1:3 Unordered {\"n\":3}\nmsg 1:2 Unordered {\"n\":2}");
        assertThat(next.heard).containsExactly(new Unordered(2));
    }

    @Test
    void aMessageIsAcknowledgedOnlyWhenItsCommitIsStored() throws Malformed {
        side.session.gate();
        side.receive("msg 1 Ordered {}");
        side.session.capture(table);
        side.receive("msg 2 Ordered {}");
        side.nowNs += ACK_DELAY_NS;

        assertThat(side.write()).isEmpty();
        assertThat(side.session.received()).isEmpty();

        side.flushNeeded = false;
        side.session.committed();
        assertThat(side.flushNeeded).isTrue();
        assertThat(side.write()).containsExactly("ack 1");
        assertThat(side.session.saved()).isEqualTo(Map.of(2, 1L));
    }

    @Test
    void aReliableMessageGoesOnlyWhenItsCommitIsStoredAndAnUnreliableOneAtOnce() {
        side.session.gate();
        side.send(new Ordered(1));
        side.session.capture(table);
        side.send(new Ordered(2));
        side.send(new Lossy(3));
        assertThat(side.write()).containsExactly("lossy 0:1 Lossy {\"n\":3}");

        side.session.committed();
        assertThat(side.write()).containsExactly("msg 1 Ordered {\"n\":1}");
    }

    @Test
    void afterARewindTheUndoneNumbersAreNewAgain() throws Malformed {
        side.receive("msg 1 Ordered {}\nmsg 2 Ordered {}\nmsg 1:2 Unordered {}\nmsg 1:3 Unordered {}");
        side.heard.clear();
        side.session.rewind(Map.of(2, 1L, 1, 2L));
        side.receive("msg 1 Ordered {\"n\":1}\nmsg 2 Ordered {\"n\":2}");
        side.receive("msg 1:2 Unordered {\"n\":2}\nmsg 1:3 Unordered {\"n\":3}");
        assertThat(side.heard).containsExactly(new Ordered(2), new Unordered(3));
    }
}
