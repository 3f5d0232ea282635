package dev.statewire.room;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Request;
import dev.statewire.internal.Internal;
import dev.statewire.internal.Json;

/**
 * The call that brings a room a message for one player. Each room sends it on to that member, unless it {@linkplain
 * Calls#answer answers} this itself. The answer is the number of members who were sent it.
 *
 * @param player a {@link Member#identity}
 * @param type the name of a type that the endpoint sends
 */
public record SendTo(String player, String type, JsonNode message) implements Request<Integer>, ForExistingRoom {
    /** With the message under the name of its class. */
    @Internal
    public static SendTo of(String player, Object message) {
        return new SendTo(
                player, message.getClass().getSimpleName(), Json.mapper().valueToTree(message));
    }
}
