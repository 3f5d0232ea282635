package dev.statewire.world.internal;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One field of a component on the wire.
 *
 * @param name dotted, inside a nested record
 * @param step null unless the kind is fixed
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Field(String name, Kind kind, @Nullable Double step) {
    /** How a value travels. */
    public enum Kind {
        BOOL,
        RECORD,
        INT,
        LONG,
        ENTITY,
        FIXED,
        FLOAT,
        DOUBLE,
        STRING,
        JSON;

        @JsonValue
        String wireName() {
            return name().toLowerCase(Locale.ROOT);
        }

        public boolean isText() {
            return this == STRING || this == JSON;
        }

        public boolean isFractional() {
            return this == FIXED || this == FLOAT || this == DOUBLE;
        }
    }

    /** The number that a wire value of this field stands for. */
    public Number number(long wire) {
        return switch (kind) {
            case FLOAT -> Float.intBitsToFloat((int) wire);
            case DOUBLE -> Double.longBitsToDouble(wire);
            case FIXED -> wire * Objects.requireNonNull(step);
            default -> wire;
        };
    }
}
