package dev.statewire.world.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Changes to a world's rows that count only together. They can be nested. */
public final class Transactions {
    private final BiConsumer<Long, @Nullable Row> put;

    /** For each that is open, innermost first: each row that it changed, as it was; null for one that did not exist. */
    private final Deque<Map<Long, @Nullable Row>> open = new ArrayDeque<>(0);

    private final List<Runnable> waiting = new ArrayList<>(0);

    Transactions(BiConsumer<Long, @Nullable Row> put) {
        this.put = put;
    }

    void changed(long id, @Nullable Row before) {
        if (!open.isEmpty()) {
            open.stream().filter(rows -> !rows.containsKey(id)).forEach(rows -> rows.put(id, before));
        }
    }

    /** Runs the changes, and puts every row back if they throw. */
    public void run(Runnable changes) {
        open.push(new HashMap<>());
        boolean done = false;
        try {
            changes.run();
            done = true;
        } finally {
            Map<Long, @Nullable Row> before = open.pop();
            if (!done) {
                before.forEach(put);
            }
            while (open.isEmpty() && !waiting.isEmpty()) {
                waiting.remove(0).run();
            }
        }
    }

    /** Has this row, which was just made, outlast any that is undone. */
    public void keep(Row row) {
        open.forEach(rows -> rows.put(row.id(), row));
    }

    /** Runs the task once none is open, which may be now. */
    public void whenSettled(Runnable task) {
        if (open.isEmpty()) {
            task.run();
        } else {
            waiting.add(task);
        }
    }
}
