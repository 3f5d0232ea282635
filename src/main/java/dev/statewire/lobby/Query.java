package dev.statewire.lobby;

import com.fasterxml.jackson.annotation.JsonAnySetter;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.statewire.internal.Json;
import dev.statewire.internal.Text;
import dev.statewire.session.Refusal;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which rooms a list shows. A field is one of the card's, or else {@code players}, {@code seats}, {@code free}, {@code open}
 * or {@code created}. Immutable.
 *
 * @param where by field; all must hold
 * @param sort fields, each with {@code -} before it for the greatest first. Ties go to the older room.
 * @param limit at most 100; 0 for 20
 */
public record Query(Map<String, Condition> where, List<String> sort, int limit) {
    private static final int MAX_LIMIT = 100;
    private static final int USUAL_LIMIT = 20;
    private static final int MAX_BYTES = 1024;

    /**
     * What one field must be. A part that is null says nothing.
     *
     * @param in the values of which it is one
     * @param contains text that it has, in any case
     */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record Condition(
            @Nullable List<JsonNode> in,
            @Nullable Double min,
            @Nullable Double max,
            @Nullable String contains) {
        /** One that was passed over would match every room. */
        @JsonAnySetter
        @SuppressWarnings("DoNotCallSuggester") // Jackson calls it.
        void refuse(String name, JsonNode value) {
            throw new Refusal("a condition has in, min, max or contains, not " + Text.quoted(name));
        }

        /** Where both hold. */
        Condition and(Condition other) {
            if (contains != null && other.contains != null) {
                throw new IllegalArgumentException("a query looks for one text in a field");
            }
            return new Condition(
                    both(
                            in,
                            other.in,
                            (these, those) -> these.stream()
                                    .filter(value -> those.stream().anyMatch(same -> Row.compare(value, same) == 0))
                                    .toList()),
                    both(min, other.min, Math::max),
                    both(max, other.max, Math::min),
                    contains != null ? contains : other.contains);
        }

        private static <T> @Nullable T both(@Nullable T one, @Nullable T other, BinaryOperator<T> merge) {
            return one == null ? other : other == null ? one : merge.apply(one, other);
        }

        boolean holdsFor(JsonNode value) {
            return (in == null
                            || in.stream()
                                    .anyMatch(wanted -> Row.compare(
                                                    Objects.requireNonNullElse(wanted, NullNode.getInstance()), value)
                                            == 0))
                    && (min == null || (value.isNumber() && value.doubleValue() >= min))
                    && (max == null || (value.isNumber() && value.doubleValue() <= max))
                    && (contains == null
                            || (value.isTextual() && folded(value.asText()).contains(folded(contains))));
        }

        /** Keyboards differ in how they write the same letter. */
        private static String folded(String text) {
            return Normalizer.normalize(text, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
        }
    }

    public Query {
        where = Collections.unmodifiableMap(where == null ? Map.of() : new TreeMap<>(where));
        sort = Collections.unmodifiableList(sort == null ? List.of() : new ArrayList<>(sort));
        limit = limit == 0 ? USUAL_LIMIT : limit;
    }

    /** The 20 oldest rooms. */
    public static Query all() {
        return new Query(Map.of(), List.of(), 0);
    }

    /** Those whose field has one of these values. */
    public Query where(String field, Object... values) {
        return and(
                field,
                new Condition(
                        Stream.of(values)
                                .<JsonNode>map(Json.mapper()::valueToTree)
                                .toList(),
                        null,
                        null,
                        null));
    }

    /** Those whose field is a number in this range, ends included. */
    public Query between(String field, double min, double max) {
        return and(field, new Condition(null, min, max, null));
    }

    public Query containing(String field, String text) {
        return and(field, new Condition(null, null, null, text));
    }

    /** Those that are open, and have a free seat. */
    public Query joinable() {
        return where("open", true).between("free", 1, Integer.MAX_VALUE);
    }

    private Query and(String field, Condition condition) {
        Map<String, Condition> all = new TreeMap<>(where);
        all.merge(field, condition, Condition::and);
        return new Query(all, sort, limit);
    }

    public Query sortedBy(String... fields) {
        return new Query(where, List.of(fields), limit);
    }

    public Query first(int rooms) {
        return new Query(where, sort, rooms);
    }

    /** Throws a {@link Refusal} unless a lobby whose rows have these fields can answer it. */
    void check(Collection<String> fields) {
        if (limit < 1 || limit > MAX_LIMIT) {
            throw new Refusal("a list has 1 to " + MAX_LIMIT + " rooms, not " + limit);
        } else if (Json.bytes(this).length > MAX_BYTES) {
            throw new Refusal("the query is over the limit of " + MAX_BYTES + " bytes");
        } else if (where.values().stream().anyMatch(Objects::isNull)
                || sort.stream().anyMatch(Objects::isNull)) {
            throw new Refusal("the query has null for a condition or a field");
        }
        Stream.concat(where.keySet().stream(), sort.stream().map(Query::fieldOf))
                .filter(field -> !fields.contains(field))
                .findFirst()
                .ifPresent(unknown -> {
                    throw new Refusal(
                            "a room has no field " + Text.quoted(unknown) + ", only " + String.join(", ", fields));
                });
    }

    private static String fieldOf(String key) {
        return key.startsWith("-") ? key.substring(1) : key;
    }

    boolean matches(Row row) {
        for (Map.Entry<String, Condition> each : where.entrySet()) {
            if (!each.getValue().holdsFor(row.field(each.getKey()))) {
                return false;
            }
        }
        return true;
    }

    /** No two rooms tie in it. */
    Comparator<Row> order() {
        Comparator<Row> order = Comparator.<Row>comparingLong(
                        row -> row.listing().created())
                .thenComparing(row -> row.listing().room());
        for (int i = sort.size() - 1; i >= 0; i--) {
            String key = sort.get(i);
            String field = fieldOf(key);
            Comparator<Row> byField = Comparator.comparing(row -> row.field(field), Row::compare);
            order = (field.equals(key) ? byField : byField.reversed()).thenComparing(order);
        }
        return order;
    }
}
