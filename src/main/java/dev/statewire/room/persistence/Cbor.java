package dev.statewire.room.persistence;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.AnnotatedClass;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import dev.statewire.internal.Json;
import dev.statewire.internal.Lazy;
import dev.statewire.world.Entity;
import java.io.IOException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Checkpoints and commits as bytes. */
final class Cbor {
    /** Records with their fields' names. */
    static final Cbor NAMED = new Cbor(Cbor::mapper);

    /** Records as arrays, which is half the size. Any change to one of them is a new format. */
    static final Cbor POSITIONAL = new Cbor(() -> mapper().setAnnotationIntrospector(new RecordsAsArrays()));

    private final Supplier<ObjectMapper> mapper;

    private Cbor(Supplier<ObjectMapper> mapper) {
        this.mapper = new Lazy<>(mapper);
    }

    private static ObjectMapper mapper() {
        return Json.mapper(new CBORFactory(), 1000).registerModule(new Wtf8Module());
    }

    byte[] write(Object body) {
        try {
            return mapper.get().writeValueAsBytes(body);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException(Json.problem(e), e);
        }
    }

    <T> T read(byte[] bytes, Class<T> type) throws IOException {
        return mapper.get().readValue(bytes, type);
    }

    long countTokens(byte[] bytes) throws IOException {
        try (JsonParser parser = mapper.get().createParser(bytes)) {
            long tokens = 0;
            while (parser.nextToken() != null) {
                tokens++;
            }
            return tokens;
        }
    }

    private static final class RecordsAsArrays extends JacksonAnnotationIntrospector {
        @Override
        public JsonFormat.@Nullable Value findFormat(Annotated type) {
            return type instanceof AnnotatedClass && type.getRawType().isRecord() && type.getRawType() != Entity.class
                    ? JsonFormat.Value.forShape(JsonFormat.Shape.ARRAY)
                    : super.findFormat(type);
        }
    }
}
