package dev.statewire.replication;

import dev.statewire.world.internal.Layout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** The body of a state frame: which entities changed, and how. One instance codes one body. */
public final class Delta {
    private static final int MAX_ENTITIES = 1 << 24;

    /** An entity before and after; null where it is not seen. */
    public record Change(
            long id, @Nullable Seen before, @Nullable Seen after) {}

    /** What has been learnt of one component type. */
    private final class TypeCoder {
        private static final int TOUCHED_HAD = 0;
        private static final int TOUCHED_HAD_NOT = 1;
        private static final int REMOVED = 2;

        private final Layout layout;
        private final int[] flags = ArithmeticCoder.contexts(3);

        /** Empty until the type is first touched. */
        private List<FieldCoder> fields = List.of();

        private @Nullable Object @Nullable [] lastAdded;

        TypeCoder(Layout layout) {
            this.layout = layout;
        }

        @Nullable
        Object @Nullable [] code(@Nullable Object @Nullable [] had, @Nullable Object @Nullable [] has) {
            if (!coder.flag(flags, had == null ? TOUCHED_HAD_NOT : TOUCHED_HAD, !Arrays.deepEquals(had, has))) {
                return had;
            } else if (had != null && coder.flag(flags, REMOVED, has == null)) {
                return null;
            } else if (fields.isEmpty()) {
                fields = layout.fields().stream()
                        .map(field -> new FieldCoder(field.kind(), letters))
                        .toList();
            }
            @Nullable Object[] from = had != null ? had : lastAdded != null ? lastAdded : layout.blank();
            @Nullable Object[] result = new Object[from.length];
            for (int i = 0; i < from.length; i++) {
                result[i] = fields.get(i).code(coder, from[i], has == null ? from[i] : has[i]);
            }
            lastAdded = had == null ? result : lastAdded;
            return result;
        }
    }

    private final ArithmeticCoder coder;
    private final List<TypeCoder> types;
    private final int[] letters = ArithmeticCoder.contexts(256);
    private final int[] gaps = ArithmeticCoder.numberContexts();
    private final int[] gone = ArithmeticCoder.contexts(1);

    private Delta(ArithmeticCoder coder, List<Layout> layouts) {
        this.coder = coder;
        this.types = layouts.stream().map(TypeCoder::new).toList();
    }

    /** The changes are in rising order of id, and each is a real one. */
    public static byte[] write(List<Layout> layouts, List<Change> changes) {
        Delta delta = new Delta(ArithmeticCoder.writer(), layouts);
        delta.coder.number(ArithmeticCoder.numberContexts(), changes.size());
        long previous = 0;
        for (Change change : changes) {
            delta.coder.number(delta.gaps, change.id() - previous - 1);
            delta.entity(change.id(), change.before(), change.after());
            previous = change.id();
        }
        return delta.coder.finish();
    }

    /** Reads the changes from a base. Throws {@link IllegalArgumentException} for a body that cannot be right. */
    public static List<Change> read(List<Layout> layouts, byte[] body, LongFunction<@Nullable Seen> base) {
        Delta delta = new Delta(ArithmeticCoder.reader(body), layouts);
        long count = delta.coder.number(ArithmeticCoder.numberContexts(), 0);
        if (count > MAX_ENTITIES) {
            throw new IllegalArgumentException("a state has " + count + " entities");
        }
        List<Change> changes = new ArrayList<>();
        for (long id = 0; changes.size() < count; ) {
            id += delta.coder.number(delta.gaps, 0) + 1;
            Seen before = base.apply(id);
            changes.add(new Change(id, before, delta.entity(id, before, null)));
        }
        return changes;
    }

    private @Nullable Seen entity(long id, @Nullable Seen before, @Nullable Seen after) {
        if (before != null && coder.flag(gone, 0, after == null)) {
            return null;
        }
        @Nullable Object[] @Nullable [] components = new Object[types.size()][];
        for (int type = 0; type < components.length; type++) {
            components[type] = types.get(type)
                    .code(
                            before == null ? null : before.components()[type],
                            after == null ? null : after.components()[type]);
        }
        return new Seen(id, components);
    }
}
