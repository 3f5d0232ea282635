package dev.statewire.replication;

/**
 * Whom a view is for.
 *
 * @param readsWtf8 whether its client takes half of a surrogate pair in a string; otherwise it gets U+FFFD
 */
public record Observer(String member, boolean readsWtf8) {}
