package dev.statewire.room;

import org.jspecify.annotations.Nullable;

/**
 * Who a member is.
 *
 * @param guest whether the server assigned its id
 * @param connectMessage null when the endpoint has none
 */
record Profile(
        String id, String name, boolean guest, @Nullable Object connectMessage) {}
