package dev.statewire.room.placement;

import dev.statewire.room.quota.Ledger;
import dev.statewire.room.runtime.OutputGate;
import dev.statewire.transport.Loop;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Tells the store what one room has charged to whom. Nothing waits for that but the room's leaving. On the room's thread. */
@SuppressWarnings("FutureReturnValueIgnored") // What fails is part of a later report.
final class ChargeWriter {
    private final Ledger ledger;
    private final RoomLease lease;
    private final OutputGate gate;
    private final Loop loop;

    private CompletableFuture<Void> writing = CompletableFuture.allOf();
    private boolean queued;

    ChargeWriter(Ledger ledger, RoomLease lease, OutputGate gate, Loop loop) {
        this.ledger = ledger;
        this.lease = lease;
        this.gate = gate;
        this.loop = loop;
        ledger.onReportDue(this::afterCommit);
    }

    /** So the store has the room by then. */
    private void afterCommit() {
        if (!queued) {
            queued = true;
            gate.await(() -> write(false));
        }
    }

    /** Never fails. With {@code last}, even the smallest changes are told. */
    CompletableFuture<Void> write(boolean last) {
        writing = writing.thenCompose(earlier -> {
            queued = false;
            Map<String, Long> report = ledger.report(last);
            return report.isEmpty()
                    ? CompletableFuture.allOf()
                    : lease.store()
                            .charge(lease.lease(), report)
                            .handleAsync(
                                    (stored, failure) -> {
                                        ledger.reported(failure == null ? report : Map.of());
                                        return null;
                                    },
                                    loop);
        });
        return writing;
    }
}
