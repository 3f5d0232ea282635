package dev.statewire.session.internal;

import dev.statewire.session.Drop;

/** Why a message failed: for counting, and for people. */
public record Failure(Drop kind, String why) {
    static final Failure NO_LINK = new Failure(Drop.NO_LINK, "there is no link");
    static final Failure BUFFER_FULL = new Failure(Drop.BUFFER_FULL, "the buffer is full");
}
