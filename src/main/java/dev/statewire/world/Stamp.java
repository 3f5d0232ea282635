package dev.statewire.world;

/**
 * When an input is meant to take effect.
 *
 * @param number counts a client's inputs, from 1
 */
public record Stamp(long tick, long number) {}
