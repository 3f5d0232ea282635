package dev.statewire.graph;

import dev.statewire.graph.Binding.Missing;
import dev.statewire.graph.Leftovers.Value;
import java.lang.reflect.Field;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes one of the application's records from its node, through its constructor. */
final class RecordBinding {
    private final Binding binding;
    private final Node node;
    private final Slot slot;
    private final Fields fields;
    private final FieldMatch match;
    private final Set<Integer> unfit = new HashSet<>(0);

    RecordBinding(Binding binding, Node node, Slot slot, Fields fields) {
        this.binding = binding;
        this.node = node;
        this.slot = slot;
        this.fields = fields;
        this.match = new FieldMatch(node, fields, binding::report);
    }

    Object make() throws ReflectiveOperationException {
        List<@Nullable Object> arguments = new ArrayList<>();
        for (RecordComponent component : fields.components) {
            int place = fields.placeOf(component.getName());
            arguments.add(
                    place < 0 || match.isNew(place)
                            ? slot.holding(component.getType()).empty()
                            : argument(place));
        }
        Object record = Objects.requireNonNull(fields.constructor).newInstance(arguments.toArray());
        List<Value> leftovers = match.leftovers(record, unfit);
        for (int place = 0; place < fields.stored.size(); place++) {
            if (!match.isNew(place) && match.stored(place) instanceof Node part) {
                followCopy(
                        fields.shape.fields().get(place),
                        part,
                        Fields.get(fields.stored.get(place), record),
                        leftovers);
            }
        }
        binding.leftovers().keepValues(record, leftovers);
        return node.bind(record);
    }

    private @Nullable Object argument(int place) {
        Field stored = fields.stored.get(place);
        Slot field = new Slot(
                slot.typeOf(stored, fields.type),
                fields.labels.get(place),
                () -> fields.valueIn(slot.initial().get(), stored),
                false);
        Object value = binding.read(match.stored(place), field);
        if (value == Missing.UNFIT) {
            unfit.add(place);
        }
        Object known = value instanceof Missing ? field.initial().get() : value;
        return known == null && value != null ? field.empty() : known;
    }

    /** A record's constructor may copy a collection, and what is still to be put into that must go to the copy. */
    @SuppressWarnings("ReferenceEquality") // An equal collection is a copy.
    private void followCopy(String name, Node part, @Nullable Object held, List<Value> leftovers) {
        Object given = part.value;
        if (given == null || held == null || given == held) {
            return;
        } else if (Containers.baseOf(held.getClass()) != null) {
            binding.leftovers().keepItems(held, binding.leftovers().itemsOf(given));
            part.value = binding.tangles() > 0 && held.getClass() == given.getClass() ? held : given;
        } else if (!binding.leftovers().itemsOf(given).isEmpty()) {
            leftovers.add(new Value(name, given, name, now -> true));
        }
    }
}
