package dev.statewire.session.internal;

import dev.statewire.endpoint.Channel;

/** A channel and a number in one long, so that a message needs no object for its id. */
public final class MessageId {
    /** Of no message: numbers start at 1. */
    public static final long NONE = 0;

    static final int NUMBER_BITS = 53;

    private MessageId() {}

    static long of(int channel, long number) {
        return (long) channel << NUMBER_BITS | number;
    }

    static int channel(long id) {
        return (int) (id >>> NUMBER_BITS);
    }

    static long number(long id) {
        return id & (1L << NUMBER_BITS) - 1;
    }

    static String show(long id) {
        return (channel(id) == Channel.ORDERED.id() ? "" : channel(id) + ":") + number(id);
    }
}
