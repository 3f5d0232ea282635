package dev.statewire.world;

/** A message that is an input: the server applies it on its own tick, and the client can predict its effect. */
public interface Stamped {
    Stamp stamp();
}
