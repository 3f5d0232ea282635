package dev.statewire.graph;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.graph.Binding.Missing;
import dev.statewire.graph.Shape.Kind;
import dev.statewire.internal.LenientJson;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes the objects that are read in one piece: enum constants, serialized objects, and format 1's JSON. */
final class ValueBinding {
    /** These hold one collection, whose type is their own. */
    private static final Pattern DECORATOR =
            Pattern.compile("java\\.util\\.Collections\\$(Unmodifiable|Synchronized|Checked).*");

    private static final String WHOLE_JSON = "(format 1)";

    private final Binding binding;

    ValueBinding(Binding binding) {
        this.binding = binding;
    }

    @Nullable
    Object constant(Node node, Slot slot) throws ReflectiveOperationException {
        String name = (String) Objects.requireNonNull(node.parts[0]);
        Class<?> type = binding.types().resolve(node.shape, slot.raw());
        if (type == null || !type.isEnum()) {
            return slot.raw() == String.class ? name : binding.unfit(node, slot);
        }
        Object renamed = null;
        for (Object constant : type.getEnumConstants()) {
            Field field = type.getDeclaredField(((Enum<?>) constant).name());
            if (field.getName().equals(name)) {
                return node.bind(constant);
            }
            renamed = Fields.formerNames(field).contains(name) ? constant : renamed;
        }
        return renamed != null ? renamed : binding.refused(node, slot, "it has no constant " + name);
    }

    @Nullable
    Object deserialize(Node node, Slot slot) throws IOException, ClassNotFoundException {
        List<@Nullable Object> parts = new ArrayList<>();
        for (Object stored : node.parts) {
            Object part = stored instanceof Node inner ? binding.read(inner, slotOf(inner, node, slot)) : stored;
            if (part instanceof Missing) {
                return part;
            }
            parts.add(part);
        }
        Object value = JdkForm.read(parts, binding.types());
        return slot.raw().isInstance(value) ? node.bind(value) : binding.convert(value, slot);
    }

    private static Slot slotOf(Node inner, Node outer, Slot slot) {
        if (inner.shape.kind() == Kind.COLLECTION || inner.shape.kind() == Kind.MAP) {
            return DECORATOR.matcher(outer.shape.type()).matches() ? slot.holding(slot.type()) : slot.anything();
        }
        return outer.shape.type().contains("Singleton") ? slot.parameter(Iterable.class, 0) : slot.anything();
    }

    @Nullable
    Object fromJson(Node node, Slot slot) throws IOException {
        Slot tree = slot.holding(JsonNode.class);
        List<LenientJson.LeftOut> unread = new ArrayList<>();
        Object json = Objects.requireNonNull(binding.read(node.parts[0], tree));
        Object value = LenientJson.read((JsonNode) json, slot.type(), unread::add);
        if (value == null) {
            return binding.unfit(node, slot);
        } else if (!unread.isEmpty()) {
            binding.report(slot.name() + " was stored in format 1 with "
                    + unread.get(0).what() + ". The rest is read, and its JSON is kept as the field " + WHOLE_JSON);
            binding.leftovers()
                    .keepValues(value, List.of(new Leftovers.Value(WHOLE_JSON, json, WHOLE_JSON, now -> false)));
        }
        return value;
    }
}
