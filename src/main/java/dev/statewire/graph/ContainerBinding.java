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

/** Makes an array, a collection or a map from its node. A missing item is left out, and in an array leaves a gap. */
final class ContainerBinding {
    private final Binding binding;
    private final Node node;
    private final Slot slot;
    private final List<@Nullable Object> items = new ArrayList<>();
    private final List<Item> leftovers = new ArrayList<>(0);

    /** Whether an item is left out for now, because it is a record that waits for this container. */
    private boolean blocked;

    ContainerBinding(Binding binding, Node node, Slot slot) {
        this.binding = binding;
        this.node = node;
        this.slot = slot;
    }

    @Nullable
    Object make() throws ReflectiveOperationException {
        Class<?> wanted = slot.raw();
        Wrapper wrapper = Wrapper.of(node.shape);
        if (holdsOnlyCode() && wanted.isInstance(slot.initial().get())) {
            return Missing.SKIPPED;
        } else if (wrapper == Wrapper.OPTIONAL && !wanted.isAssignableFrom(Optional.class)) {
            return binding.read(node.parts.length > 1 ? node.parts[1] : null, slot);
        } else if (wrapper != null && (!wrapper.isCollection() || wanted.isAssignableFrom(wrapper.type))) {
            return wrap(wrapper);
        } else if (wanted.isArray()
                ? node.shape.width() == 1
                : node.shape.kind() == Kind.ARRAY && wanted.isAssignableFrom(Object[].class)) {
            return array();
        } else if (node.value == null) {
            Class<?> type = Containers.classFor(node.shape, wanted);
            if (type == null) {
                return binding.unfit(node, slot);
            }
            node.value = create(type, type);
        }
        return fill();
    }

    /** A table of lambdas, say, which the constructor can make again. */
    private boolean holdsOnlyCode() {
        int width = node.shape.width();
        for (int at = width; at < node.parts.length; at += width) {
            if (!Node.is(node.parts[at], Kind.SKIPPED)) {
                return false;
            }
        }
        return node.parts.length > 1;
    }

    private @Nullable Object wrap(Wrapper wrapper) {
        readItems(itemSlots(wrapper.isGeneric() ? slot : slot.anything(), wrapper), false);
        Object value;
        if (!items.isEmpty() || leftovers.isEmpty()) {
            value = wrapper.build(items);
        } else if (wrapper.isCollection()) { // All share the empty immutable ones, so those cannot own leftovers.
            value = wrapper == Wrapper.MAP
                    ? new LinkedHashMap<>()
                    : wrapper == Wrapper.SET ? new LinkedHashSet<>() : new ArrayList<>();
        } else {
            return Missing.UNFIT;
        }
        if (wrapper == Wrapper.SET || wrapper == Wrapper.MAP) {
            binding.afterTangles(() -> checkKeys(value instanceof Map<?, ?> map ? map.keySet() : (Set<?>) value));
        }
        binding.leftovers().keepItems(value, leftovers);
        return slot.raw().isInstance(value) ? node.bind(value) : binding.convert(value, slot);
    }

    /** An immutable table cannot be filled again once its keys are finished. */
    private void checkKeys(Set<?> keys) {
        boolean found;
        try {
            found = keys.stream().allMatch(keys::contains);
        } catch (RuntimeException | Error unhashable) {
            Causes.passOnIfFatal(unhashable);
            found = false;
        }
        if (!found) {
            binding.report(slot.name() + " holds all its keys but cannot find them, since it was made before they had"
                    + " their hashes. Use a HashSet or a HashMap");
        }
    }

    private Object array() {
        Object array = node.value;
        if (array == null) {
            Class<?> stored = node.shape.kind() == Kind.ARRAY ? binding.types().resolve(node.shape, slot.raw()) : null;
            Class<?> type = stored != null ? stored : slot.raw().isArray() ? slot.raw() : Object[].class;
            array = node.bind(Array.newInstance(type.getComponentType(), node.parts.length - 1));
        }
        Slot item = slot.type().hasRawClass(array.getClass())
                ? slot.holding(slot.type().getContentType())
                : slot.holding(array.getClass().getComponentType());
        for (int at = 1; at < node.parts.length; at++) {
            if (readItem(at, List.of(item), true)) {
                Array.set(array, at - 1, items.get(items.size() - 1));
            }
        }
        if (blocked) {
            binding.refillLater(node, slot);
        }
        binding.leftovers().keepItems(array, leftovers);
        return array;
    }

    /** One to be filled, of this type, which is or extends this base. */
    Object create(Class<?> type, Class<?> base) throws ReflectiveOperationException {
        Object order = node.parts[0];
        if (base == EnumSet.class || base == EnumMap.class) {
            Class<?> key = itemSlots(slot, null).get(0).raw();
            order = order instanceof String name ? binding.types().resolve(new Shape(Kind.ENUM, name), key) : key;
        } else if (order instanceof Node comparator) {
            order = binding.read(comparator, slot.holding(Comparator.class));
        }
        Object initial =
                order instanceof Missing || slot.captured() ? slot.initial().get() : null;
        if (initial != null && (order instanceof Missing ? type.isInstance(initial) : isLike(initial, type, order))) {
            binding.tangle(); // Its comparator may read fields that are yet to be set.
            return initial;
        } else if (!(order instanceof Missing)) {
            return Containers.create(type, base, order);
        }
        // With its comparator gone, it keeps the order that it had, if its field's type allows that.
        Class<?> unsorted = node.shape.width() == 2
                ? LinkedHashMap.class
                : Set.class.isAssignableFrom(base) ? LinkedHashSet.class : LinkedList.class;
        return type == base && slot.raw().isAssignableFrom(unsorted)
                ? Containers.create(unsorted, unsorted, null)
                : Containers.create(type, base, null);
    }

    private static boolean isLike(Object container, Class<?> type, @Nullable Object order) {
        Object own = Containers.baseOf(container.getClass()) == type && Form.isJdk(container.getClass())
                ? Containers.orderOf(container)
                : Missing.UNFIT;
        return Objects.equals(own, order instanceof Class<?> constants ? constants.getName() : order);
    }

    private Object fill() {
        Object container = Objects.requireNonNull(node.value);
        int tangles = binding.tangles();
        readItems(itemSlots(slot, null), true);
        boolean isOwn = !slot.captured() && !Node.is(node.parts[0], Kind.SKIPPED);
        boolean settled = isOwn && tangles == binding.tangles();
        binding.leftovers().keepItems(container, leftovers);
        try {
            Containers.fill(container, items);
        } catch (RuntimeException | Error unfinishedKey) {
            Causes.passOnIfFatal(unfinishedKey);
            if (settled) {
                throw unfinishedKey;
            }
        }
        if (blocked) {
            binding.refillLater(node, slot);
            return container;
        }
        boolean isWhole = Containers.sizeOf(container) == items.size();
        if (isWhole && (settled || (isOwn && !Cycles.areReachedFrom(node)))) {
            container = node.bind(Containers.inOrder(container, items));
            binding.leftovers().keepItems(container, leftovers);
        }
        if (!settled || !isWhole) {
            binding.tangle();
        }
        binding.afterTangles(this::refill);
        return container;
    }

    private void refill() {
        Object container = Objects.requireNonNull(node.value);
        try {
            Containers.fill(container, items);
            if (Containers.sizeOf(container) < items.size()) {
                binding.report(slot.name() + " was stored with items that now count as equal, and holds one of each");
            }
        } catch (RuntimeException | Error refused) {
            Causes.passOnIfFatal(refused);
            Containers.fill(container, List.of());
            binding.leftovers().keepItems(container, List.of(new Item(1, partsFrom(1, node.parts.length - 1))));
            binding.report(slot.name() + " does not take its items back (" + Causes.describe(refused)
                    + "). It is empty, and they are kept");
        }
    }

    private void readItems(List<Slot> slots, boolean canWait) {
        for (int at = 1; at < node.parts.length; at += slots.size()) {
            readItem(at, slots, canWait);
        }
    }

    /** Says whether it was added to the items. */
    private boolean readItem(int at, List<Slot> slots, boolean canWait) {
        try {
            Object first = binding.read(node.parts[at], slots.get(0));
            Object last = slots.size() == 1 ? first : binding.read(node.parts[at + 1], slots.get(1));
            if (first == Missing.UNFIT || last == Missing.UNFIT) {
                leftovers.add(new Item(at, partsFrom(at, slots.size())));
            }
            if (first instanceof Missing || last instanceof Missing) {
                return false;
            }
            items.add(first);
            if (slots.size() == 2) {
                items.add(last);
            }
            return true;
        } catch (Blocked e) {
            if (!canWait || e.tooDeep) {
                throw e;
            }
            blocked = true;
            return false;
        }
    }

    private List<@Nullable Object> partsFrom(int at, int count) {
        return Arrays.asList(node.parts).subList(at, at + count);
    }

    private List<Slot> itemSlots(Slot of, @Nullable Wrapper wrapper) {
        if (node.shape.width() == 1) {
            return List.of(of.parameter(wrapper == null || wrapper.isCollection() ? Iterable.class : wrapper.type, 0));
        }
        Class<?> generic = wrapper == null ? Map.class : wrapper.type;
        return List.of(of.parameter(generic, 0), of.parameter(generic, 1));
    }
}
