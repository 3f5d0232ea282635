package dev.statewire.internal;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.exc.InvalidFormatException;
import com.fasterxml.jackson.databind.exc.InvalidTypeIdException;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads JSON that another version of a class wrote, leaving out the parts that this one cannot take. */
public final class LenientJson {
    /** Each costs one more reading of the whole. */
    private static final int MAX_LEFT_OUT = 256;

    /** A part that was not read. It {@code isNewer} if it is an enum's constant, or a sealed type's variant, that the classes do not have */
    public record LeftOut(String what, boolean isNewer) {}

    private LenientJson() {}

    /**
     * Fails only if the value as a whole is of no use.
     *
     * @param leftOut hears of each part that was not read
     */
    public static @Nullable Object read(JsonNode json, JavaType type, Consumer<LeftOut> leftOut) throws IOException {
        JsonNode rest = json;
        for (int attempt = 0; ; attempt++) {
            try {
                return Json.mapper().treeToValue(rest, type);
            } catch (JsonMappingException failure) {
                rest = attempt == 0 ? json.deepCopy() : rest;
                if (attempt == MAX_LEFT_OUT || !remove(rest, failure.getPath(), failure)) {
                    throw failure;
                }
                leftOut.accept(
                        new LeftOut("a value that cannot be read (" + Json.problem(failure) + ")", isNewer(failure)));
            }
        }
    }

    private static boolean isNewer(JsonMappingException failure) {
        return (failure instanceof InvalidTypeIdException variant && variant.getTypeId() != null)
                || (failure instanceof InvalidFormatException format
                        && format.getTargetType() != null
                        && format.getTargetType().isEnum());
    }

    /** Removes the innermost part on the path, and says whether there was one. */
    private static boolean remove(JsonNode node, List<JsonMappingException.Reference> path, Exception failure) {
        if (path.isEmpty()) { // The path to a key ends at its map.
            return failure instanceof InvalidFormatException format
                    && format.getValue() instanceof String key
                    && node instanceof ObjectNode map
                    && map.remove(key) != null;
        }
        String name = path.get(0).getFieldName();
        JsonNode part = name == null ? node.get(path.get(0).getIndex()) : node.get(name);
        if (part == null || remove(part, path.subList(1, path.size()), failure)) {
            return part != null;
        } else if (node instanceof ArrayNode items) {
            items.removeIf(item -> item.equals(part));
        } else {
            ((ObjectNode) node).remove(name);
        }
        return true;
    }
}
