package dev.statewire.room.quota;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What each identity has brought to one room, and what the store knows of that. Used on the room's thread. */
final class Charges {
    /** A smaller change is left for the end of the room's stay, and a crash forgives it. */
    private static final int REPORT_BYTES = 64 * 1024;

    /** A smaller charge is not stored. */
    private static final int MIN_STORED_BYTES = 1024;

    /** A sender is charged at most twice what it sent: what the room makes of a small message is the room's. */
    static final int MAX_KEPT_SHARE = 2;

    /** One identity's. */
    static final class Charge {
        final String id;

        /** Null until the identity comes to the room in this run. */
        @Nullable
        Account account;

        long bytes;

        /** The part that is tied to no entity: from the room's own objects, or from an earlier run. */
        long looseBytes;

        long reportedBytes;

        /** The size of its messages since the room's own objects were measured. */
        long sentBytes;

        /** How much of its last message that was measured alone those objects kept. */
        double keptShare = MAX_KEPT_SHARE;

        int seats;

        private Charge(String id) {
            this.id = id;
        }
    }

    private final Quotas quotas;
    private final boolean stored;
    private final Runnable onReportDue;
    private final Map<String, Charge> byId = new LinkedHashMap<>(0);
    private final Set<Charge> loose = new LinkedHashSet<>(0);
    private final Set<Charge> due = new LinkedHashSet<>(0);

    Charges(Quotas quotas, boolean stored, Runnable onReportDue) {
        this.quotas = quotas;
        this.stored = stored;
        this.onReportDue = onReportDue;
    }

    /** As the store has them. */
    void restore(Map<String, Long> saved) {
        saved.forEach((id, bytes) -> {
            Charge charge = new Charge(id);
            charge.bytes = charge.reportedBytes = bytes;
            byId.put(id, charge);
            loosen(charge, bytes);
        });
    }

    /** A crash can come between a deletion and its report, and leave more charged than the room holds. All are cut alike. */
    void fitTo(long roomBytes) {
        long total = byId.values().stream().mapToLong(charge -> charge.bytes).sum();
        if (total > roomBytes) {
            for (Charge charge : List.copyOf(loose)) {
                long less = (long) Math.ceil(charge.looseBytes * (1 - (double) roomBytes / total));
                loosen(charge, -less);
                add(charge, -less);
            }
        }
    }

    /** With its account. */
    Charge of(String id) {
        Charge charge = byId.computeIfAbsent(id, Charge::new);
        if (charge.account == null) {
            charge.account = quotas.open(id);
            charge.account.addBytes(charge.reportedBytes, false);
            charge.account.addBytes(charge.bytes - charge.reportedBytes, stored);
        }
        return charge;
    }

    long bytesOf(String id) {
        Charge charge = byId.get(id);
        return charge == null ? 0 : charge.bytes;
    }

    void add(Charge charge, long bytes) {
        charge.bytes += bytes;
        if (charge.account != null) {
            charge.account.addBytes(bytes, stored);
        }
        if (stored && Math.abs(charge.bytes - charge.reportedBytes) >= REPORT_BYTES && due.add(charge)) {
            onReportDue.run();
        }
        dropIfEmpty(charge);
    }

    /** Says that so much of a charge is no longer tied to an entity. */
    void loosen(Charge charge, long bytes) {
        charge.looseBytes += bytes;
        if (charge.looseBytes > 0) {
            loose.add(charge);
        } else {
            loose.remove(charge);
        }
    }

    /** Data has gone that was tied to nobody. It was most likely that of whoever removed it, and else of those who came first. */
    void forgive(long bytes, @Nullable Charge remover) {
        long left = bytes;
        while (left > 0 && !loose.isEmpty()) {
            Charge next = remover != null && remover.looseBytes > 0
                    ? remover
                    : loose.iterator().next();
            long part = Math.min(left, next.looseBytes);
            left -= part;
            loosen(next, -part);
            add(next, -part);
        }
    }

    /** Any identity that has a seat. */
    Optional<String> anyMember() {
        return byId.values().stream()
                .filter(charge -> charge.seats > 0)
                .map(charge -> charge.id)
                .findFirst();
    }

    void dropIfEmpty(Charge charge) {
        if (charge.bytes == 0
                && charge.reportedBytes == 0
                && charge.seats == 0
                && charge.sentBytes == 0
                && byId.remove(charge.id, charge)
                && charge.account != null) {
            charge.account.close();
        }
    }

    /** What to tell the store: by identity, its whole charge, or 0 for none. */
    Map<String, Long> report(boolean last) {
        Map<String, Long> report = new LinkedHashMap<>();
        for (Charge charge : last ? byId.values() : due) {
            long bytes = charge.bytes < MIN_STORED_BYTES ? 0 : charge.bytes;
            if (bytes != charge.reportedBytes) {
                report.put(charge.id, bytes);
            }
        }
        due.clear();
        return report;
    }

    /** The store has taken this report. */
    void reported(Map<String, Long> report) {
        report.forEach((id, bytes) -> {
            // One that has been dropped meanwhile comes back, since the store must hear of that.
            Charge charge = byId.computeIfAbsent(id, Charge::new);
            if (charge.account != null) {
                charge.account.reported(bytes - charge.reportedBytes);
            }
            charge.reportedBytes = bytes;
            add(charge, 0);
        });
    }

    /** @param deleted whether the room is gone from the store too */
    void close(boolean deleted) {
        for (Charge charge : byId.values()) {
            if (charge.account != null) {
                charge.account.addBytes(charge.reportedBytes - charge.bytes, stored);
                charge.account.addBytes(-charge.reportedBytes, stored && deleted);
                charge.account.reported(stored && deleted ? -charge.reportedBytes : 0);
                charge.account.close();
                charge.account = null;
            }
        }
        byId.clear();
        loose.clear();
        due.clear();
    }
}
