package dev.statewire.endpoint;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Json;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FieldNamesTest {
    private static JsonNode read(String way, Object value) throws IOException {
        if (way.equals("text")) {
            return Json.mapper().readTree(Json.mapper().writeValueAsString(value));
        } else if (way.equals("bytes")) {
            return Json.mapper().readTree(Json.bytes(value));
        }
        Codec codec = way.equals("json") ? Codec.json() : Codec.cbor();
        byte[] bytes = codec.encode(value, Object.class);
        return (JsonNode) codec.decode(bytes, 0, bytes.length, JsonNode.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"json", "cbor", "bytes", "text"})
    void thoseThatAClientMakesUpAreForgotten(String way) throws IOException {
        List<WeakReference<String>> names = new ArrayList<>();
        for (int i = 0; i < 400; i++) {
            names.add(new WeakReference<>(read(way, Map.of(i + "k".repeat(30_000), 1))
                    .fieldNames()
                    .next()));
        }
        System.gc();

        assertThat(names.stream().filter(name -> name.get() != null).count()).isLessThan(200);
    }
}
