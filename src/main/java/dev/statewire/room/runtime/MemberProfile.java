package dev.statewire.room.runtime;

import org.jspecify.annotations.Nullable;

/**
 * Who a member is.
 *
 * @param guest whether the server assigned its id
 * @param connectMessage null when the endpoint has none
 */
public record MemberProfile(
        String id,
        String name,
        boolean guest,
        boolean spectator,
        @Nullable Object connectMessage) {}
