package dev.statewire.graph;

import dev.statewire.graph.Binding.Blocked;
import dev.statewire.graph.Binding.Missing;
import dev.statewire.graph.Leftovers.Item;
import dev.statewire.graph.Shape.Kind;
import dev.statewire.internal.Causes;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes arrays, collections and maps. An item that is missing is left out, and in an array leaves a gap. */
final class ContainerBinding {
    /** @param blocked whether one is left out for now, because it is a record that waits for this container */
    private record Items(List<@Nullable Object> values, List<Item> leftovers, boolean blocked) {}

    private final Binding binding;

    ContainerBinding(Binding binding) {
        this.binding = binding;
    }

    @Nullable
    Object make(Node node, Slot slot) throws ReflectiveOperationException {
        Class<?> wanted = slot.raw();
        Wrapper wrapper = Wrapper.of(node.shape);
        if (holdsOnlyCode(node) && wanted.isInstance(slot.initial().get())) {
            return Missing.SKIPPED;
        } else if (wrapper == Wrapper.OPTIONAL && !wanted.isAssignableFrom(Optional.class)) {
            return binding.read(node.parts.length > 1 ? node.parts[1] : null, slot);
        } else if (wrapper != null && (!wrapper.isCollection() || wanted.isAssignableFrom(wrapper.type))) {
            return wrap(node, slot, wrapper);
        } else if (node.shape.kind() == Kind.ARRAY
                ? wanted.isAssignableFrom(Object[].class) || wanted.isArray()
                : node.shape.width() == 1 && wanted.isArray()) {
            return array(node, slot);
        } else if (node.value == null) {
            Class<?> type = Containers.classFor(node.shape, wanted);
            if (type == null) {
                return binding.unfit(node, slot, "");
            }
            node.value = create(node, slot, type, type);
        }
        return fill(node, slot);
    }

    /** A table of lambdas, say, which the constructor can make again. */
    private static boolean holdsOnlyCode(Node node) {
        int width = node.shape.width();
        for (int at = width; at < node.parts.length; at += width) {
            if (!Node.is(node.parts[at], Kind.SKIPPED)) {
                return false;
            }
        }
        return node.parts.length > 1;
    }

    private @Nullable Object wrap(Node node, Slot slot, Wrapper wrapper) {
        Items items = read(node, wrapper.isGeneric() ? slot : slot.anything(), false);
        if (items.values().isEmpty() && !items.leftovers().isEmpty()) {
            return wrapper.isCollection() ? emptyWith(items.leftovers(), node, wrapper) : Missing.UNFIT;
        }
        Object value = wrapper.build(items.values());
        binding.leftovers.keepItems(value, items.leftovers());
        return slot.raw().isInstance(value) ? node.bind(value) : binding.convert(value, slot);
    }

    /** All share the JDK's empty immutable collections, so those cannot own leftovers. */
    private Object emptyWith(List<Item> leftovers, Node node, Wrapper wrapper) {
        Object owner = wrapper == Wrapper.MAP
                ? new LinkedHashMap<>()
                : wrapper == Wrapper.SET ? new LinkedHashSet<>() : new ArrayList<>();
        binding.leftovers.keepItems(owner, leftovers);
        return node.bind(owner);
    }

    private Object array(Node node, Slot slot) {
        if (node.value == null) {
            Class<?> stored =
                    node.shape.kind() == Kind.ARRAY ? binding.types.resolve(node.shape.type(), slot.raw()) : null;
            Class<?> type = stored != null ? stored : slot.raw().isArray() ? slot.raw() : Object[].class;
            node.value = Array.newInstance(type.getComponentType(), node.parts.length - 1);
        }
        Object array = node.value;
        Slot item = slot.type().hasRawClass(array.getClass())
                ? slot.holding(slot.type().getContentType())
                : slot.holding(array.getClass().getComponentType());
        List<Item> leftovers = new ArrayList<>();
        boolean blocked = false;
        for (int at = 1; at < node.parts.length; at++) {
            try {
                Object value = binding.read(node.parts[at], item);
                if (value == Missing.UNFIT) {
                    leftovers.add(new Item(at, Arrays.asList(node.parts).subList(at, at + 1)));
                } else if (value != Missing.SKIPPED) {
                    Array.set(array, at - 1, value);
                }
            } catch (Blocked e) {
                blocked = waitsForRecord(e);
            }
        }
        if (blocked) {
            binding.refillLater(node, slot);
        }
        binding.leftovers.keepItems(array, leftovers);
        return array;
    }

    private static boolean waitsForRecord(Blocked blocked) {
        if (blocked.tooDeep) {
            throw blocked;
        }
        return true;
    }

    /** An empty one of this type, which is or extends this base. */
    Object create(Node node, Slot slot, Class<?> type, Class<?> base) throws ReflectiveOperationException {
        if (base == EnumSet.class || base == EnumMap.class) {
            Class<?> key = itemSlots(node, slot).get(0).raw();
            return Containers.create(
                    type, base, node.parts[0] instanceof String name ? binding.types.resolve(name, key) : key);
        }
        Object order = node.parts[0] instanceof Node comparator
                ? binding.read(comparator, slot.holding(Comparator.class))
                : node.parts[0];
        if (!(order instanceof Missing)) {
            return Containers.create(type, base, order);
        }
        Object initial = slot.initial().get();
        if (type.isInstance(initial)) {
            return initial;
        }
        // With its comparator gone, it keeps the order that it had, if its field's type allows that.
        Class<?> unsorted = node.shape.width() == 2
                ? LinkedHashMap.class
                : Set.class.isAssignableFrom(base) ? LinkedHashSet.class : LinkedList.class;
        return type == base && slot.raw().isAssignableFrom(unsorted)
                ? Containers.create(unsorted, unsorted, null)
                : Containers.create(type, base, null);
    }

    /** Fills the container that is the node's value. */
    Object fill(Node node, Slot slot) {
        Object container = Objects.requireNonNull(node.value);
        int tangles = binding.tangles();
        Items items = read(node, slot, true);
        boolean settled = tangles == binding.tangles();
        try {
            Containers.fill(container, items.values());
        } catch (RuntimeException unfinishedKey) {
            if (settled) {
                throw unfinishedKey;
            }
        }
        Object filled = settled ? Containers.inOrder(container, items.values()) : container;
        if (items.blocked()) {
            binding.refillLater(node, slot);
        } else if (!(filled instanceof List)) {
            binding.rehashLater(() -> refill(node, slot, items.values()));
        }
        binding.leftovers.keepItems(filled, items.leftovers());
        return node.bind(filled);
    }

    private void refill(Node node, Slot slot, List<@Nullable Object> items) {
        try {
            Containers.fill(Objects.requireNonNull(node.value), items);
        } catch (RuntimeException refused) {
            binding.report.accept(slot.name() + " did not take back all its items: " + Causes.describe(refused));
        }
    }

    private Items read(Node node, Slot slot, boolean canWait) {
        List<Slot> slots = itemSlots(node, slot);
        List<@Nullable Object> values = new ArrayList<>(node.parts.length);
        List<Item> leftovers = new ArrayList<>();
        boolean blocked = false;
        for (int at = 1; at < node.parts.length; at += slots.size()) {
            try {
                Object first = binding.read(node.parts[at], slots.get(0));
                Object last = slots.size() == 1 ? first : binding.read(node.parts[at + 1], slots.get(1));
                if (first == Missing.UNFIT || last == Missing.UNFIT) {
                    leftovers.add(new Item(at, Arrays.asList(node.parts).subList(at, at + slots.size())));
                } else if (first != Missing.SKIPPED && last != Missing.SKIPPED) {
                    values.add(first);
                    if (slots.size() == 2) {
                        values.add(last);
                    }
                }
            } catch (Blocked e) {
                if (!canWait) {
                    throw e;
                }
                blocked = waitsForRecord(e);
            }
        }
        return new Items(values, leftovers, blocked);
    }

    private static List<Slot> itemSlots(Node node, Slot slot) {
        if (node.shape.width() == 1) {
            return List.of(slot.parameter(slot.raw() == Optional.class ? Optional.class : Iterable.class, 0));
        }
        Class<?> generic = Map.Entry.class.isAssignableFrom(slot.raw()) ? Map.Entry.class : Map.class;
        return List.of(slot.parameter(generic, 0), slot.parameter(generic, 1));
    }
}
