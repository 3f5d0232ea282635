package dev.statewire.endpoint;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import com.fasterxml.jackson.dataformat.cbor.CBORGenerator;
import com.fasterxml.jackson.dataformat.cbor.CBORParser;
import dev.statewire.internal.ForgetfulJsonFactory;
import dev.statewire.internal.Json;
import dev.statewire.internal.Lazy;
import java.io.IOException;
import java.lang.reflect.Type;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** JSON and CBOR. */
final class JacksonCodec implements Codec {
    private static final int DEFAULT_NESTING = 64;

    static final Codec JSON = new JacksonCodec("json", ForgetfulJsonFactory::new, DEFAULT_NESTING);

    static final Codec CBOR = new JacksonCodec("cbor", Cbor::format, DEFAULT_NESTING);

    private final String name;
    private final Supplier<JsonFactory> format;
    private final int maxNesting;
    private final Supplier<ObjectMapper> mapper;
    private final Map<Type, ObjectReader> readers = new ConcurrentHashMap<>();
    private final Map<Type, ObjectWriter> writers = new ConcurrentHashMap<>();

    private JacksonCodec(String name, Supplier<JsonFactory> format, int maxNesting) {
        this.name = name;
        this.format = format;
        this.maxNesting = maxNesting;
        this.mapper = new Lazy<>(() -> Json.mapper(format.get(), maxNesting));
    }

    /** A class of its own, so that CBOR's classes load only when it is used. */
    private static final class Cbor {
        static JsonFactory format() {
            // By default Jackson is off by one from the standard for big negative integers.
            // CBOR's text is UTF-8, so half of a surrogate pair goes as U+FFFD, as it does from a browser.
            // It would remember the field names that clients make up.
            return CBORFactory.builder()
                    .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
                    .enable(CBORGenerator.Feature.LENIENT_UTF_ENCODING)
                    .enable(CBORGenerator.Feature.ENCODE_USING_STANDARD_NEGATIVE_BIGINT_ENCODING)
                    .enable(CBORParser.Feature.DECODE_USING_STANDARD_NEGATIVE_BIGINT_ENCODING)
                    .build();
        }
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public byte[] encode(Object value, Type type) throws IOException {
        ObjectWriter writer = writers.get(type);
        if (writer == null) {
            writer = mapper.get().writerFor(mapper.get().constructType(type));
            writers.put(type, writer);
        }
        return writer.writeValueAsBytes(value);
    }

    @Override
    public Object decode(byte[] bytes, int offset, int length, Type type) throws IOException {
        ObjectReader reader = readers.get(type);
        if (reader == null) {
            reader = mapper.get().readerFor(mapper.get().constructType(type));
            readers.put(type, reader);
        }
        Object value = Json.read(reader, bytes, offset, length);
        if (value == null) {
            throw new IOException("the body is null");
        }
        return value;
    }

    @Override
    public Codec withMaxNesting(int depth) {
        return depth == maxNesting ? this : new JacksonCodec(name, format, depth);
    }
}
