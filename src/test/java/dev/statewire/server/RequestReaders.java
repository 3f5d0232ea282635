package dev.statewire.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Codec;
import dev.statewire.fuzz.Reader;
import dev.statewire.internal.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;

/** What reads a body: that of a request for a connect token, and a message's in each codec. */
public final class RequestReaders {
    sealed interface Shape {}

    record Dot(double x, long y) implements Shape {}

    record Message(String text, byte[] bytes, List<Shape> shapes, Map<String, Integer> counts, JsonNode any) {}

    private RequestReaders() {}

    public static List<Reader> all() {
        return List.of(
                new Reader(
                        "{\"endpoint\":\"game\",\"room\":\"r\",\"form\":\"renet\",\"user_data\":\"AQI=\"}",
                        RequestReaders::tokenRequest),
                messages(Codec.json()),
                messages(Codec.cbor()));
    }

    private static void tokenRequest(byte[] body) {
        try {
            TokenRequest request = TokenRequest.read(body);
            request.address();
            request.tokenForm();
        } catch (IOException | IllegalArgumentException refused) {
            assertThat(Json.problem(refused)).doesNotContain("\n");
        }
    }

    private static Reader messages(Codec codec) {
        Message sample = new Message(
                "é",
                new byte[3],
                List.of(new Dot(0.5, -1)),
                Map.of("a", 1),
                Json.mapper().valueToTree(List.of(1.5, Map.of("b", true))));
        try {
            return new Reader(codec.encode(sample, Message.class), bytes -> passOn(codec, bytes));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** What a room is given, it can send to others. */
    private static void passOn(Codec codec, byte[] bytes) throws IOException {
        Object message;
        try {
            message = codec.decode(bytes, 0, bytes.length, Message.class);
        } catch (IOException refused) {
            return;
        }
        byte[] again = codec.encode(message, Message.class);
        codec.decode(again, 0, again.length, Message.class);
    }
}
