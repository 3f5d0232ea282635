package dev.statewire.replication;

import dev.statewire.world.internal.Cell;
import dev.statewire.world.internal.Layout;
import dev.statewire.world.internal.Row;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rows that differ between two moments of a world. It is encoded once for all members who see the same of it. */
final class Difference {
    /** Null where the entity did not exist. */
    record Pair(long id, @Nullable Row before, @Nullable Row after) {}

    private final List<Layout> layouts;
    private final List<Pair> rows;
    private final List<Row> restricted = new ArrayList<>();

    /** By what a member sees of the restricted rows. */
    private final Map<BitSet, byte[]> bodies = new HashMap<>(2);

    /** @param rows in the order of their ids */
    Difference(List<Layout> layouts, List<Pair> rows) {
        this.layouts = layouts;
        this.rows = rows;
        for (Pair pair : rows) {
            if (pair.before() != null && pair.before().restricts()) {
                restricted.add(pair.before());
            }
            if (pair.after() != null && pair.after().restricts()) {
                restricted.add(pair.after());
            }
        }
    }

    /** @param utf8Only whether there may be text that the member's client cannot take as it is */
    byte[] body(String member, boolean utf8Only) {
        BitSet sees = new BitSet(0);
        int bit = 0;
        sees.set(bit++, utf8Only);
        for (Row row : restricted) {
            boolean visible = row.audience().includes(member);
            sees.set(bit++, visible);
            for (Cell cell : row.cells()) {
                sees.set(bit++, visible && cell != null && cell.audience().includes(member));
            }
        }
        return bodies.computeIfAbsent(sees, unseen -> encode(member, utf8Only));
    }

    private byte[] encode(String member, boolean utf8Only) {
        List<Delta.Change> changes = new ArrayList<>(rows.size());
        for (Pair pair : rows) {
            Seen before = Seen.of(pair.before(), member, layouts.size(), utf8Only);
            Seen after = Seen.of(pair.after(), member, layouts.size(), utf8Only);
            if (!Seen.alike(before, after)) {
                changes.add(new Delta.Change(pair.id(), before, after));
            }
        }
        return changes.isEmpty() ? Publisher.NOTHING : Delta.write(layouts, changes);
    }
}
