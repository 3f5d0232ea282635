package dev.statewire.room;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Request;

/**
 * The call that brings a room a message for one player. Each room sends it on to that member, unless it {@linkplain
 * Calls#answer answers} this itself. The answer is the number of members who were sent it.
 *
 * @param player a {@link Member#identity}
 * @param type the name of a type that the endpoint sends
 */
public record SendTo(String player, String type, JsonNode message) implements Request<Integer>, ForExistingRoom {}
