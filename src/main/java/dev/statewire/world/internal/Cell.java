package dev.statewire.world.internal;

import dev.statewire.world.Audience;
import org.jspecify.annotations.Nullable;

/**
 * One component of one entity.
 *
 * @param wire its fields as they travel, each a Long, a byte[] or null; empty for a type that stays on the server
 */
public record Cell(Object value, @Nullable Object[] wire, Audience audience) {}
