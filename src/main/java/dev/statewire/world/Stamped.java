package dev.statewire.world;

/** A message that is an input: the server applies it on its own tick, and the client can predict its effect. */
public interface Stamped {
    /** The stamp that the client's prediction gave when it made this input. */
    Stamp stamp();
}
