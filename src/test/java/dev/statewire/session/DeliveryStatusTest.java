package dev.statewire.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.Game.Lossy;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Unordered;
import dev.statewire.session.internal.Malformed;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A status never claims more, or less, than is known. */
class DeliveryStatusTest {
    private final Side side = new Side();
    private final Side other = new Side();

    DeliveryStatusTest() throws Malformed {}

    @Test
    void aLostSessionTellsDeliveredFromUnknownFromNotSent() throws Malformed {
        Delivery confirmed = side.send(new Ordered(1));
        Delivery written = side.send(new Ordered(2));
        side.write();
        Delivery queued = side.send(new Ordered(3));
        side.receive("ack 1 0");
        side.session.lose("gone");
        assertThat(List.of(confirmed, written, queued))
                .map(Delivery::status)
                .containsExactly(Status.DELIVERED, Status.UNKNOWN, Status.NOT_SENT);
        assertThat(side.events).containsExactly("SESSION_ENDED", "UNKNOWN", "SESSION_ENDED", "NOT_SENT");
        assertThat(confirmed.delivered()).isCompleted();
        assertThatThrownBy(() -> written.delivered().getNow(null))
                .cause()
                .hasMessage("UNKNOWN: gone")
                .isInstanceOfSatisfying(
                        Delivery.NotDelivered.class,
                        failure -> assertThat(failure.status()).isEqualTo(Status.UNKNOWN));
    }

    @Test
    void aBroadcastIsAsFarAsItsSlowestReceiverThoughAnotherGetsItTwice() throws Malformed {
        Delivery sent = Side.broadcast(new Ordered(1), side, other);
        side.write();
        side.relink(0, 0);
        assertThat(side.write()).hasSize(1);
        assertThat(sent.status()).isEqualTo(Status.SENDING);
        other.write();
        side.receive("ack 1");
        assertThat(sent.status()).isEqualTo(Status.SENT);
        assertThat(sent.settled()).isNotDone();
        other.receive("ack 1");
        assertThat(sent.settled()).isCompletedWithValue(Status.DELIVERED);
    }

    @Test
    void aBroadcastThatOneReceiverMissesEndsAsUnknown() throws Malformed {
        other.session.lose("gone");
        Delivery sent = Side.broadcast(new Ordered(1), side, other);
        side.write();
        assertThat(sent.status()).isEqualTo(Status.SENT);
        side.receive("ack 1");
        assertThat(sent.settled()).isCompletedWithValue(Status.UNKNOWN);
    }

    @Test
    void anUnreliableMessageEndsAsSentOrWithItsLink() throws Malformed {
        Delivery written = side.send(new Lossy(1));
        side.write();
        Delivery waiting = side.send(new Lossy(2));
        side.relink(0, 0);
        assertThat(written.settled()).isCompletedWithValue(Status.SENT);
        assertThat(waiting.settled()).isCompletedWithValue(Status.NOT_SENT);
        assertThat(side.write()).isEmpty();
        assertThat(side.session.bufferedBytes()).isZero();
    }

    @Test
    void knowsWhatALeaveMustStillWaitFor() throws Malformed {
        side.send(new Ordered(1));
        side.send(new Lossy(1));
        assertThat(side.session.hasUnwritten()).isTrue();
        assertThat(side.session.awaitsOtherChannels()).isFalse();
        side.send(new Unordered(1));
        side.write();
        assertThat(side.session.hasUnwritten()).isFalse();
        assertThat(side.session.awaitsOtherChannels()).isTrue();
        side.receive("ack 1:1");
        assertThat(side.session.awaitsOtherChannels()).isFalse();
    }
}
