package dev.statewire.room;

/**
 * The event that a room gets in place of a result, when work given to {@link Room#offload} throws or cannot be
 * queued.
 *
 * @param name what the room called the work
 */
public record WorkFailed(String name, String problem) {}
