package dev.statewire.room;

import dev.statewire.world.Entity;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes up classes, as source, and then values of them. */
final class Shapes {
    private static final List<String> PLAIN = List.of(
            "int",
            "long",
            "float",
            "double",
            "boolean",
            "short",
            "String",
            "Suit",
            "Entity",
            "Instant",
            "BigDecimal",
            "UUID");
    private static final List<String> KEYS = List.of("String", "Suit", "Entity", "Key", "Long");
    private static final List<String> PIECES = List.of(
            "a",
            "é",
            "\uD83D",
            "\uDE00",
            "\uD83D\uDE00",
            "\0",
            "\n",
            "\"",
            "\\",
            ", text=",
            "]",
            "[",
            "null",
            "\uFEFF",
            "\uFFFF",
            "日本");

    private final RandomGenerator random;

    /** The objects made so far, which later values share. */
    private final List<Object> made = new ArrayList<>();

    Shapes(RandomGenerator random) {
        this.random = random;
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** Records {@code C0…}, which suit JSON, and classes and records {@code S0…} of any shape. */
    String source(int count) {
        StringBuilder source = new StringBuilder("""
                enum Suit { CLUBS, HEARTS }
                record Key(int x, String text, Entity of) {}
                sealed interface Move {}
                record Pass() implements Move {}
                record Bid(long amount) implements Move {}
                interface Open {}
                """);
        for (int i = 0; i < count; i++) {
            source.append("record C%d(%s) {}%n".formatted(i, String.join(", ", fields(i, true))));
            List<String> fields = fields(i, false);
            if (i % 3 == 0) {
                source.append("record S%d(%s) implements Open {}%n".formatted(i, String.join(", ", fields)));
                continue;
            }
            source.append(
                    "static class S%d %s implements Open {".formatted(i, i % 3 == 2 ? "extends S" + (i - 1) : ""));
            fields.forEach(field -> source.append(pick(List.of("public ", "", "protected ", "private "))
                    + pick(List.of("", "final ")) + field + ";"));
            source.append("S%d(%s) { %s"
                    .formatted(
                            i,
                            String.join(", ", fields),
                            i % 3 == 2 ? "super(false, false, false, false, false);" : ""));
            IntStream.range(0, fields.size())
                    .forEach(field -> source.append("this.f%d = f%d;".formatted(field, field)));
            source.append("} S%d(boolean a, boolean b, boolean c, boolean d, boolean e) { this(%s); } }%n"
                    .formatted(i, fields.stream().map(Shapes::zero).collect(Collectors.joining(", "))));
        }
        return source.toString();
    }

    private static String zero(String field) {
        return field.startsWith("boolean ") ? "true" : field.matches("[a-z]+ f\\d") ? "(short) 1" : "null";
    }

    private List<String> fields(int earlier, boolean json) {
        return IntStream.rangeClosed(0, random.nextInt(4))
                .mapToObj(field -> (random.nextInt(3) == 0 ? pick(PLAIN) : type(earlier, json, 2)) + " f" + field)
                .toList();
    }

    private String type(int earlier, boolean json, int depth) {
        Supplier<String> inner = () -> type(earlier, json, depth - 1);
        return switch (random.nextInt(depth == 0 ? 3 : json ? 6 : 10)) {
            case 0 -> pick(PLAIN.subList(6, PLAIN.size()));
            case 1 -> earlier == 0 ? "Key" : (json ? "C" : "S") + random.nextInt(earlier);
            case 2 -> json ? "Move" : pick(List.of("Open", "Object", "ZonedDateTime", "int[]", "String[]"));
            case 3 -> "List<" + inner.get() + ">";
            case 4 -> "Map<" + pick(KEYS) + ", " + inner.get() + ">";
            case 5 -> "Set<" + pick(KEYS) + ">";
            case 6 -> "Optional<" + inner.get() + ">";
            case 7 -> "Queue<" + pick(List.of("String", "Long")) + ">";
            default -> "Collection<" + inner.get() + ">";
        };
    }

    String text() {
        return Stream.generate(() -> pick(PIECES)).limit(random.nextInt(5)).collect(Collectors.joining());
    }

    /** @param build the class that the made-up ones are members of */
    Object value(Type type, Class<?> build) {
        Class<?> raw = (Class<?>) (type instanceof ParameterizedType generic ? generic.getRawType() : type);
        if (type instanceof ParameterizedType generic) {
            return container(raw, generic.getActualTypeArguments(), build);
        } else if (raw.isEnum()) {
            return pick(List.of(raw.getEnumConstants()));
        } else if (raw.isArray()) {
            Object array = Array.newInstance(raw.getComponentType(), 2);
            Array.set(array, 1, value(raw.getComponentType(), build));
            return array;
        } else if (raw.isSealed()) {
            return value(pick(List.of(raw.getPermittedSubclasses())), build);
        }
        return switch (raw.getSimpleName()) {
            case "int" -> random.nextInt();
            case "long", "Long" -> random.nextLong();
            case "short" -> (short) random.nextInt();
            case "boolean" -> random.nextBoolean();
            case "float" -> pick(List.of(Float.NaN, -0f, Float.MIN_VALUE, random.nextFloat()));
            case "double" -> pick(List.of(Double.NEGATIVE_INFINITY, Double.MAX_VALUE, random.nextGaussian()));
            case "String" -> text();
            case "Entity" -> new Entity(random.nextInt(1, 9));
            case "Instant" -> Instant.ofEpochSecond(random.nextInt(), random.nextInt(1_000_000_000));
            case "BigDecimal" -> BigDecimal.valueOf(random.nextLong(), random.nextInt(9));
            case "UUID" -> new UUID(random.nextLong(), random.nextLong());
            case "ZonedDateTime" ->
                Instant.ofEpochSecond(random.nextInt()).atZone(ZoneId.of(pick(List.of("Asia/Kathmandu", "+03:00"))));
            default -> object(raw, build);
        };
    }

    private Object object(Class<?> type, Class<?> build) {
        List<Object> shareable = made.stream().filter(type::isInstance).toList();
        if (type.isInterface()
                || type == Object.class
                || (!shareable.isEmpty() && !type.isRecord() && random.nextBoolean())) {
            return shareable.isEmpty() ? null : pick(shareable);
        }
        Constructor<?> constructor = Arrays.stream(type.getDeclaredConstructors())
                .min(Comparator.comparingInt(Constructor::getParameterCount))
                .orElseThrow();
        constructor.setAccessible(true);
        try {
            made.add(constructor.newInstance(Arrays.stream(constructor.getGenericParameterTypes())
                    .map(part -> (part instanceof Class<?> plain && plain.isPrimitive()) || random.nextInt(8) > 0
                            ? value(part, build)
                            : null)
                    .toArray()));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(type.getName(), e);
        }
        return made.get(made.size() - 1);
    }

    @SuppressWarnings("JdkObsolete")
    private Object container(Class<?> raw, Type[] parameters, Class<?> build) {
        List<Object> items = Stream.generate(() -> value(parameters[0], build))
                .limit(random.nextInt(4))
                .filter(Objects::nonNull)
                .toList();
        boolean sorts = parameters[0] == String.class || parameters[0] == Long.class;
        if (raw == Optional.class) {
            return items.stream().findFirst();
        } else if (raw == Map.class) {
            Map<Object, Object> map = random.nextBoolean()
                    ? new LinkedHashMap<>()
                    : sorts && random.nextBoolean() ? new TreeMap<>(Collections.reverseOrder()) : new HashMap<>();
            items.forEach(key -> map.put(key, value(parameters[1], build)));
            return random.nextBoolean() ? map : Collections.unmodifiableMap(map);
        } else if (raw == Set.class) {
            return pick(List.of(new LinkedHashSet<>(items), sorts ? new TreeSet<>(items) : new HashSet<>(items)));
        } else if (raw == Queue.class) {
            return pick(List.of(new PriorityQueue<>(items), new ArrayDeque<>(items)));
        }
        return pick(List.of(items, new ArrayList<>(items), new LinkedList<>(items), Arrays.asList(items.toArray())));
    }
}
