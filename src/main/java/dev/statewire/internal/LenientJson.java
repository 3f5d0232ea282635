package dev.statewire.internal;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.exc.InvalidFormatException;
import com.fasterxml.jackson.databind.exc.InvalidTypeIdException;
import com.fasterxml.jackson.databind.node.ContainerNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads JSON that another version of a class wrote, leaving out the parts that this one cannot take. */
public final class LenientJson {
    /** Each costs one more reading of the whole. */
    private static final int MAX_LEFT_OUT = 256;

    /** A part that was not read. It {@code isNewer} if it is a constant or a variant that the classes lack. */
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
                if (attempt == MAX_LEFT_OUT || !remove(rest, failure)) {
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

    /** Removes the innermost part on the failure's path, and all like it. Says whether there was one. */
    private static boolean remove(JsonNode root, JsonMappingException failure) {
        List<JsonMappingException.Reference> path = new ArrayList<>();
        JsonNode part = root;
        for (JsonMappingException.Reference step : failure.getPath()) {
            JsonNode next = step.getFieldName() == null ? part.get(step.getIndex()) : part.get(step.getFieldName());
            if (next == null) {
                break;
            }
            path.add(step);
            part = next;
        }
        if (failure instanceof InvalidFormatException format // The path to a key ends at its map.
                && format.getValue() instanceof String key
                && part.has(key)) {
            along(root, path).stream().filter(JsonNode::isObject).forEach(map -> ((ObjectNode) map).remove(key));
            return true;
        } else if (path.isEmpty()) {
            return false;
        }
        JsonNode bad = part;
        Predicate<JsonNode> alike = other -> other.equals(bad)
                || (failure instanceof InvalidTypeIdException
                        && other.path("type").equals(bad.path("type")));
        JsonMappingException.Reference last = path.remove(path.size() - 1);
        for (JsonNode holder : along(root, path)) {
            if (holder instanceof ContainerNode<?> items && isItem(last)) {
                items.removeIf(alike);
            } else if (holder instanceof ObjectNode object && alike.test(object.path(last.getFieldName()))) {
                object.remove(last.getFieldName());
            }
        }
        return true;
    }

    /** What the path leads to, through every item of each collection on the way. */
    private static List<JsonNode> along(JsonNode root, List<JsonMappingException.Reference> path) {
        List<JsonNode> reached = List.of(root);
        for (JsonMappingException.Reference step : path) {
            reached = reached.stream()
                    .flatMap(node -> isItem(step) ? node.valueStream() : Stream.of(node.path(step.getFieldName())))
                    .toList();
        }
        return reached;
    }

    private static boolean isItem(JsonMappingException.Reference step) {
        return step.getFieldName() == null || step.getFrom() instanceof Map;
    }
}
