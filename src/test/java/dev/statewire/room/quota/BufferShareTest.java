package dev.statewire.room.quota;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.room.Limits;
import dev.statewire.transport.ByteBudget;
import org.junit.jupiter.api.Test;

class BufferShareTest {
    private static final int MIB = 1 << 20;

    private final Quotas quotas = Quotas.none();
    private final Ledger room = new Ledger(quotas, null);
    private final BufferShare share =
            new BufferShare(ByteBudget.unlimited(), new Limits() {}, quotas.open("vic"), room);

    @Test
    void whatHasBeenConfirmedNoLongerCountsAgainstItsSender() {
        room.actFor(room.seat("bob", null), true);
        share.sender().accept(2 * MIB);
        assertThat(share.excuses(1)).isFalse();

        share.sender().accept(-MIB);
        assertThat(share.excuses(MIB)).isTrue();
    }

    @Test
    void leavingAndComingBackDoesNotClearIt() {
        Ledger.Tab first = room.seat("greedy", null);
        room.actFor(first, true);
        Unconfirmed flood = share.sender();
        flood.accept(8 * MIB);
        room.unseat(first);
        Ledger.Tab second = room.seat("greedy", null);
        room.actFor(second, true);
        assertThat(share.excuses(1)).isFalse();

        room.unseat(second);
        flood.accept(-8 * MIB);
        assertThat(quotas.identities()).isOne();
    }
}
