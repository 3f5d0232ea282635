package dev.statewire.client.session;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Address;
import dev.statewire.session.internal.Handshake;
import org.jspecify.annotations.Nullable;

/**
 * The room that a client asks for.
 *
 * @param options null for none
 * @param make null unless it asks for a room of its own
 */
public record Destination(
        Address address,
        boolean create,
        @Nullable JsonNode options,
        Handshake.@Nullable Visibility make,
        boolean spectate) {
    /** For a later session: a room that was made for the client is not made twice. */
    Destination after(Handshake.Welcome welcome) {
        return make == null
                ? this
                : new Destination(new Address(address.endpoint(), welcome.room()), false, null, null, spectate);
    }
}
