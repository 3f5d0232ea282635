package dev.statewire.world;

/** On each member's entity. The room keeps it up to date. */
public record Player(String id, String name, boolean connected) {}
