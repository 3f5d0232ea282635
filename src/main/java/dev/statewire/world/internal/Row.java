package dev.statewire.world.internal;

import dev.statewire.world.Audience;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One entity at one moment. Never changed, so history, snapshots and other threads share it.
 *
 * @param cells by the index of the component's type; it may be shorter than the schema
 */
public record Row(long id, @Nullable Cell[] cells, Audience audience) {
    @SuppressWarnings("MutablePublicArray") // It is empty.
    public static final @Nullable Cell[] NO_CELLS = new Cell[0];

    public @Nullable Cell cell(int type) {
        return type < cells.length ? cells[type] : null;
    }

    public Row with(int type, @Nullable Cell cell) {
        @Nullable Cell[] changed = Arrays.copyOf(cells, Math.max(cells.length, type + 1));
        changed[type] = cell;
        return new Row(id, changed, audience);
    }

    /** Whether members may differ in what they see of it. */
    public boolean restricts() {
        for (Cell cell : cells) {
            if (cell != null && cell.audience().restricts()) {
                return true;
            }
        }
        return audience.restricts();
    }
}
