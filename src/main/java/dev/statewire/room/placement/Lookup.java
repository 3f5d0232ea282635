package dev.statewire.room.placement;

import dev.statewire.endpoint.Address;
import dev.statewire.room.call.Creation;
import dev.statewire.room.runtime.RoomDefinition;
import org.jspecify.annotations.Nullable;

/**
 * A search for one room, and what is to happen if it does not run.
 *
 * @param create whether the store is to enter a room that it does not know
 * @param here whether a room with no owner should come to this server
 * @param asker the identity that wants to join it; null for the server itself
 * @param creation what a room that is entered, and not yet made, is made with; null to leave it unmade
 */
public record Lookup(
        RoomDefinition definition,
        Address address,
        boolean create,
        boolean here,
        @Nullable String asker,
        @Nullable Creation creation) {
    /** The server's own, for a room that exists. */
    static Lookup of(RoomDefinition definition, Address address) {
        return new Lookup(definition, address, false, true, null, null);
    }
}
