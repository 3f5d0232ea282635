package dev.statewire.graph;

import com.fasterxml.jackson.databind.JavaType;
import dev.statewire.internal.Json;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Plain values whose field has changed its type. */
final class Conversions {
    private Conversions() {}

    /** The value as this type; null unless the way back gives the same value. A double may be rounded to a float. */
    static @Nullable Object lossless(Object value, JavaType type) {
        if (value instanceof Collection || value instanceof Map) {
            return null; // JSON would not keep all of their items.
        }
        try {
            Object converted = Json.mapper().convertValue(value, type);
            if (value instanceof Number from && converted instanceof Number to) {
                boolean rounded = from instanceof Double && to instanceof Float && Float.isFinite(to.floatValue());
                return rounded || isSame(from, to) ? to : null;
            }
            return Objects.deepEquals(value, Json.mapper().convertValue(converted, value.getClass()))
                    ? converted
                    : null;
        } catch (IllegalArgumentException e) {
            return null;
        }
    }

    private static boolean isSame(Number from, Number to) {
        return Double.compare(from.doubleValue(), to.doubleValue()) == 0
                && (!Double.isFinite(from.doubleValue())
                        || isFractional(from)
                        || exact(from).compareTo(exact(to)) == 0);
    }

    private static boolean isFractional(Number number) {
        return number instanceof Double || number instanceof Float;
    }

    private static BigDecimal exact(Number number) {
        return isFractional(number) ? new BigDecimal(number.doubleValue()) : new BigDecimal(number.toString());
    }
}
