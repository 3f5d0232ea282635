package dev.statewire.replication;

import dev.statewire.world.internal.Cell;
import dev.statewire.world.internal.Row;
import java.util.Arrays;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * One entity as one client sees it. Never changed.
 *
 * @param components by the schema's index, the wire values of each component; null for one that it lacks
 */
public record Seen(long id, @Nullable Object[] @Nullable [] components) {
    private static final int FNV_OFFSET = 0x811c9dc5;
    private static final int FNV_PRIME = 0x01000193;

    /**
     * Null if the member does not see it.
     *
     * @param utf8Only whether there may be text that its client cannot take as it is
     */
    static @Nullable Seen of(@Nullable Row row, String member, int types, boolean utf8Only) {
        if (row == null || !row.audience().includes(member)) {
            return null;
        }
        @Nullable Object[] @Nullable [] components = new Object[types][];
        for (int type = 0; type < types; type++) {
            Cell cell = row.cell(type);
            if (cell != null && cell.audience().includes(member)) {
                components[type] = utf8Only ? cell.wireInUtf8() : cell.wire();
            }
        }
        return new Seen(row.id(), components);
    }

    /** Only those of its components that the other has too. */
    Seen within(Seen other) {
        @Nullable Object[] @Nullable [] shared = components.clone();
        for (int type = 0; type < shared.length; type++) {
            shared[type] = other.components[type] == null ? null : shared[type];
        }
        return new Seen(id, shared);
    }

    public static boolean alike(@Nullable Seen a, @Nullable Seen b) {
        return (a == null || b == null) ? (a == null && b == null) : Arrays.deepEquals(a.components, b.components);
    }

    /** The hash of a view, whose entities are in rising order of id. */
    static long hash(Collection<Seen> view) {
        int hash = FNV_OFFSET;
        for (Seen entity : view) {
            hash = mix(hash, entity.id);
            for (int type = 0; type < entity.components.length; type++) {
                @Nullable Object[] fields = entity.components[type];
                hash = fields == null ? hash : mix(mix(hash, type), fields);
            }
        }
        return Integer.toUnsignedLong(hash);
    }

    private static int mix(int start, @Nullable Object[] fields) {
        int hash = start;
        for (Object field : fields) {
            if (field instanceof byte[] text) {
                hash = mix(hash, text.length);
                for (byte b : text) {
                    hash = (hash ^ (b & 0xff)) * FNV_PRIME;
                }
            } else {
                hash = mix(hash, field == null ? -1 : (Long) field);
            }
        }
        return hash;
    }

    private static int mix(int start, long number) {
        int hash = start;
        for (int shift = 0; shift < Long.SIZE; shift += 8) {
            hash = (hash ^ (int) (number >>> shift & 0xff)) * FNV_PRIME;
        }
        return hash;
    }
}
