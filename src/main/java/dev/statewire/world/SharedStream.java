package dev.statewire.world;

/**
 * The state of a random stream that clients can follow.
 *
 * @param name empty for an entity's own stream
 */
public record SharedStream(String name, long state) {}
