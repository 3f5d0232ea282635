package dev.statewire.room;

/** Marks a call that does no harm when it runs twice, so that its room need not remember its key. */
public interface Idempotent {}
