package dev.statewire.graph;

import dev.statewire.graph.Leftovers.Value;
import dev.statewire.graph.Shape.Kind;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Which of a node's parts goes into which field of today's class, and what is left over. */
final class FieldMatch {
    /**
     * Marks a new field that nobody has changed, in an object with leftovers. If the field turns out to be one of those
     * under a new name, the kept value then counts, and not its initial one.
     */
    private static final String UNTOUCHED = "(untouched) ";

    private final Node node;
    private final Fields fields;
    private final List<String> names;

    /** For each of the class's stored fields, its place among the node's parts; -1 for a new one. */
    private final int[] sources;

    private final List<Value> removed = new ArrayList<>();

    FieldMatch(Node node, Fields fields, Consumer<String> report) {
        this.node = node;
        this.fields = fields;
        this.names = node.shape.fields();
        this.sources = new int[fields.stored.size()];
        Arrays.fill(sources, -1);
        for (int part = 0; part < names.size(); part++) {
            int place = fields.placeOf(names.get(part));
            if (place >= 0 && (sources[place] < 0 || isUntouched(sources[place]))) {
                sources[place] = part;
            } else if (place >= 0 && !isUntouched(part)) {
                keep(part, names.get(part) + " (older)");
                report.accept(fields.labels.get(place) + " was stored under two names. The newer value counts, and "
                        + names.get(part) + " is kept");
            } else if (place < 0 && isRemoved(part)) {
                keep(part, names.get(part));
                report.accept(fields.type.getName() + " was stored with a field " + names.get(part)
                        + ", which it no longer has. It is kept; if it was renamed, give it @FormerNames");
            }
        }
    }

    private boolean isUntouched(int part) {
        return names.contains(UNTOUCHED + names.get(part));
    }

    private boolean isRemoved(int part) {
        String name = names.get(part);
        return !name.startsWith(UNTOUCHED)
                && !isUntouched(part)
                && !fields.shape.fields().contains(name)
                && fields.skipped.stream().noneMatch(field -> field.getName().equals(name))
                && node.parts[part] != null
                && !Node.is(node.parts[part], Kind.SKIPPED);
    }

    private void keep(int part, String name) {
        removed.add(new Value(name, node.parts[part], name, now -> false));
    }

    boolean isNew(int place) {
        return sources[place] < 0;
    }

    /** What was stored for a field that is not new. */
    @Nullable
    Object stored(int place) {
        return node.parts[sources[place]];
    }

    /** What was stored under a name that is no field's; null if nothing was. */
    @Nullable
    Object stored(String name) {
        return names.contains(name) ? node.parts[names.indexOf(name)] : null;
    }

    /**
     * What to write with the object that was made.
     *
     * @param unfit the places of the fields whose stored values could not be read
     */
    List<Value> leftovers(Object made, Set<Integer> unfit) {
        List<Value> leftovers = new ArrayList<>(removed);
        for (int place = 0; place < sources.length; place++) {
            String name = fields.shape.fields().get(place);
            Field field = fields.stored.get(place);
            if (unfit.contains(place)) {
                leftovers.add(new Value(name, stored(place), name, Graph.unchanged(Fields.get(field, made))));
            } else if (!removed.isEmpty() && (isNew(place) || isUntouched(sources[place]))) {
                leftovers.add(new Value(UNTOUCHED + name, true, name, Graph.unchanged(Fields.get(field, made))));
            }
        }
        return leftovers;
    }
}
