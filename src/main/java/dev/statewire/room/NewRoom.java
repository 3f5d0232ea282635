package dev.statewire.room;

import dev.statewire.endpoint.Endpoint;
import org.jspecify.annotations.Nullable;

/**
 * A room for the {@link Backend} to make.
 *
 * @param name null to have one drawn
 * @param options null for the endpoint's type with every field left out
 */
public record NewRoom(
        String endpoint, @Nullable String name, @Nullable Object options, boolean isPrivate) {
    /** A public room with a drawn name. Clients who ask for any room with its options may be sent there. */
    public static NewRoom of(Endpoint<?, ?> endpoint) {
        return new NewRoom(endpoint.name(), null, null, false);
    }

    /** With this name, and so for those alone who ask for it. */
    public NewRoom named(String room) {
        return new NewRoom(endpoint, room, options, isPrivate);
    }

    public NewRoom withOptions(Record given) {
        return new NewRoom(endpoint, name, given, isPrivate);
    }

    /** Named after a {@link dev.statewire.endpoint.RoomCode}, and in no lobby. */
    public NewRoom withCode() {
        return new NewRoom(endpoint, name, options, true);
    }
}
