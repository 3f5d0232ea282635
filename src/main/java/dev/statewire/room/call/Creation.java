package dev.statewire.room.call;

import org.jspecify.annotations.Nullable;

/**
 * What a room is made with.
 *
 * @param options as JSON; null for none
 * @param creator tells a repeat of the request that made it from any other; null if a room that exists will do
 * @param matched whether clients who ask for any room may be sent there
 * @param awaited whether it waits a while for its first member, because no client has asked for it
 * @param sponsor the identity that a call makes it for; null for none
 */
public record Creation(
        @Nullable String options,
        @Nullable String creator,
        boolean matched,
        boolean awaited,
        @Nullable String sponsor) {
    public static final Creation PLAIN = new Creation(null, null, false, false, null);

    /** For a room of a type that any call makes. */
    public static final Creation ON_CALL = new Creation(null, null, false, true, null);
}
