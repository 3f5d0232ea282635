package dev.statewire.room.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JavaType;
import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Json;
import dev.statewire.room.ForExistingRoom;
import dev.statewire.session.Refusal;
import java.lang.reflect.Type;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One call.
 *
 * @param room null for each room that the player of a {@code SendTo} is in
 * @param key the same at each attempt
 * @param lasting whether an attempt may come much later, so that the key is remembered for long
 * @param type the simple name of the call's class; empty if the room is only to be made or found
 * @param body JSON
 * @param creation null unless the room is to be made for it
 * @param existing whether no room is made for it otherwise either
 */
public record Envelope(
        @Nullable Address room,
        String key,
        boolean lasting,
        String type,
        String body,
        @Nullable Creation creation,
        boolean existing) {
    public Envelope {
        if (room != null && room.room() == null) {
            throw new IllegalArgumentException("a call needs the name of a room of " + room);
        }
    }

    /** With a call that is null, the room is only made or found. */
    public static Envelope of(
            @Nullable Address room, String key, boolean lasting, @Nullable Object call, @Nullable Creation creation) {
        return new Envelope(
                room,
                key,
                lasting,
                call == null ? "" : call.getClass().getSimpleName(),
                call == null ? "{}" : Json.text(call),
                creation,
                call instanceof ForExistingRoom);
    }

    /** Empty if it is within the limit. */
    public Optional<String> oversize(int maxBytes) {
        int bytes = body.getBytes(UTF_8).length;
        return bytes <= maxBytes
                ? Optional.empty()
                : Optional.of("the call's " + bytes + " bytes are over the limit of " + maxBytes);
    }

    /** For another server: a line with all but the body, and then that. */
    public byte[] toBytes() {
        return (Json.text(new Envelope(room, key, lasting, type, "", creation, existing)) + "\n" + body)
                .getBytes(UTF_8);
    }

    public static Envelope read(byte[] bytes) {
        String[] parts = new String(bytes, UTF_8).split("\n", 2);
        Envelope head = (Envelope) decode(parts[0], Envelope.class);
        return new Envelope(head.room, head.key, head.lasting, head.type, parts[1], head.creation, head.existing);
    }

    /** Reads the body, or an answer, as a type of the application's. Throws a {@link Refusal} that says what does not fit. */
    public static Object decode(String json, Type type) {
        JavaType wanted = Json.mapper().constructType(type);
        try {
            Object value = Json.mapper().readValue(json, wanted);
            if (value == null) {
                throw new Refusal("not a valid " + wanted.getRawClass().getSimpleName() + ": it is null");
            }
            return value;
        } catch (JsonProcessingException e) {
            throw Causes.find(e, Refusal.class)
                    .orElseGet(() -> new Refusal(
                            "not a valid " + wanted.getRawClass().getSimpleName() + ": " + Json.problem(e)));
        }
    }
}
