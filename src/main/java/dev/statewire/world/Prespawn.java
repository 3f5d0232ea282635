package dev.statewire.world;

/** Says that an entity is the one that this member spawned ahead under this key. */
public record Prespawn(String owner, long key) {}
