package dev.statewire.room;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Internal;
import dev.statewire.internal.NotStored;
import java.util.concurrent.CompletableFuture;

/** A room, from outside its thread. */
@NotStored
public interface RoomHandle {
    Address address();

    /**
     * Gives the room an event, for its {@link Room#onEvent} handler.
     *
     * @return false if the room has closed or is leaving this server, or 10,000 events are waiting
     */
    boolean post(Object event);

    /** The seats that are taken, or being taken. */
    int members();

    @Internal
    CompletableFuture<RoomReport> inspect(RoomReport.Query query);

    /** Ends a member's session for good; gives false if there is no such member. */
    CompletableFuture<Boolean> kick(String member, String reason);

    /** Begins to record the room. The result comes at {@link #stopRecording}, at 64 MiB, or when the room closes. */
    CompletableFuture<Recording> record();

    /** Ends the recording, if there is one, and does not wait: the future from {@link #record} gives it. */
    void stopRecording();

    /** Closes the room, and tells its members why. */
    void close(String reason);
}
