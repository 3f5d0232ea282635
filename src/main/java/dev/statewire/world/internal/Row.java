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

    /** The row, and its entries in the tables of its world and its room. */
    private static final int OVERHEAD_BYTES = 160;

    /** The heap that it counts as; 0 for none. */
    public static long bytesOf(@Nullable Row row) {
        if (row == null) {
            return 0;
        }
        long bytes = OVERHEAD_BYTES;
        for (Cell cell : row.cells) {
            bytes += cell == null ? 0 : cell.bytes();
        }
        return bytes;
    }

    /** The same while it is restored. */
    static long loadBytesOf(@Nullable Row row) {
        long bytes = 0;
        for (Cell cell : row == null ? NO_CELLS : row.cells) {
            bytes += cell == null ? 0 : cell.loadBytes();
        }
        return bytes;
    }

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
