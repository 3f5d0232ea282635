package dev.statewire.endpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.statewire.internal.Internal;
import dev.statewire.internal.Json;
import dev.statewire.internal.Sha256;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The type of the options that an endpoint's rooms are made with, and which of them are alike. Immutable. */
public final class RoomOptions {
    /** The most that one room's options take as JSON. */
    public static final int MAX_BYTES = 8 * 1024;

    private static final int POOL_CHARS = 16;
    private static final Pattern POOLED_NAME = Pattern.compile(".*~([0-9a-f]{" + POOL_CHARS + "})");

    private final Class<? extends Record> type;
    private final List<String> matching;

    RoomOptions(Class<? extends Record> type, List<String> matching) {
        List<String> fields = Json.fieldsOf(type);
        for (String field : matching) {
            if (!fields.contains(field)) {
                throw new IllegalArgumentException(type.getName() + " has no field " + field + ", only " + fields);
            }
        }
        this.type = type;
        this.matching = matching;
    }

    public Class<? extends Record> type() {
        return type;
    }

    /**
     * Reads options as a client sent them. A field that is left out is null or zero, and null leaves all of them out.
     *
     * @throws IllegalArgumentException if they do not fit the type or the limit, or its constructor refuses them
     */
    public Record read(@Nullable JsonNode json) {
        try {
            Record options = Json.mapper()
                    .treeToValue(json == null || json.isNull() ? Json.mapper().createObjectNode() : json, type);
            encode(options); // For its limit.
            return options;
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException("not a valid " + type.getSimpleName() + ": " + Json.problem(e), e);
        }
    }

    /** Options as a room keeps them; null for none. Throws {@link IllegalArgumentException} if they are over the limit. */
    @Internal
    public static @Nullable String encode(@Nullable Object options) {
        if (options == null) {
            return null;
        }
        byte[] json = Json.bytes(options);
        if (json.length > MAX_BYTES) {
            throw new IllegalArgumentException("the options are over the limit of " + MAX_BYTES + " bytes");
        }
        return new String(json, UTF_8);
    }

    /** A short text that is the same for all options whose matching fields are equal. */
    public String poolOf(Record options) {
        JsonNode fields = Json.mapper().valueToTree(type.cast(options));
        if (!matching.isEmpty() && fields instanceof ObjectNode object) {
            object.retain(matching);
        }
        return Sha256.hex(Json.canonical(fields), POOL_CHARS);
    }

    /** A room's name with its pool at the end, which may be empty. */
    @Internal
    public static String inPool(String name, String pool) {
        return pool.isEmpty() ? name : name + "~" + pool;
    }

    static String poolIn(String name) {
        Matcher pooled = POOLED_NAME.matcher(name);
        return pooled.matches() ? pooled.group(1) : "";
    }
}
