package dev.statewire.replication;

import dev.statewire.world.Audience;
import dev.statewire.world.internal.Cell;
import dev.statewire.world.internal.Row;
import dev.statewire.world.internal.Store;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A world as it is when a member is sent away, with the changes that are not yet a version. It is for those who leave
 * alone, and is written before the next version.
 */
public final class LastState {
    private final Publisher publisher;
    private final Store store;
    private final Map<Long, @Nullable Row> ahead = new HashMap<>();
    private final Map<Long, Difference> byBase = new HashMap<>();

    /** With nothing but the latest version, until {@link #capture}. */
    public LastState(Publisher publisher, Store store) {
        this.publisher = publisher;
        this.store = store;
    }

    /** Takes the world as it is now; or, amid changes that count only together, as those leave it. */
    public void capture() {
        take();
        store.transactions.onEnd(this::take);
    }

    private void take() {
        ahead.clear();
        publisher.unpublished().keySet().forEach(id -> ahead.put(id, store.row(id)));
    }

    long version() {
        return publisher.version() + (ahead.isEmpty() ? 0 : 1);
    }

    long tick() {
        return ahead.isEmpty() ? publisher.tick() : store.tick;
    }

    byte[] body(long base, Observer observer) {
        return byBase.computeIfAbsent(base, this::difference).body(observer.member(), publisher.needsUtf8(observer));
    }

    private Difference difference(long base) {
        Map<Long, @Nullable Row> shown = new HashMap<>();
        ahead.forEach((id, then) -> shown.put(id, then == null ? null : withoutHidden(then, store.row(id))));
        return publisher.difference(base, shown);
    }

    /** A handler may hide what it has made only after the kick. */
    private static Row withoutHidden(Row then, @Nullable Row now) {
        if (now == null) {
            return then;
        }
        @Nullable Cell[] cells = then.cells().clone();
        for (int type = 0; type < cells.length; type++) {
            Cell was = cells[type];
            Cell is = now.cell(type);
            if (was != null && is != null) {
                cells[type] = new Cell(was.value(), was.wire(), both(was.audience(), is.audience()));
            }
        }
        return new Row(then.id(), cells, both(then.audience(), now.audience()));
    }

    private static Audience both(Audience one, Audience other) {
        boolean allBut = one.allBut() && other.allBut();
        return new Audience(
                allBut,
                Stream.concat(one.members().stream(), other.members().stream())
                        .filter(member -> allBut || (one.includes(member) && other.includes(member)))
                        .collect(Collectors.toSet()));
    }
}
