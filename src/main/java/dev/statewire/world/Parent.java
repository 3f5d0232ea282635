package dev.statewire.world;

/** Makes an entity the child of another, with which it is despawned. */
public record Parent(Entity entity) {}
