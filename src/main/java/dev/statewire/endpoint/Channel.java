package dev.statewire.endpoint;

/**
 * A stream of messages in one direction, with its own order and its own guarantees.
 *
 * @param id 0 to 255; also its priority, lowest first
 * @param overflow what a send does when the receiver is too far behind
 */
public record Channel(int id, Kind kind, Overflow overflow) {
    public static final int MAX_ID = 255;

    public static final Channel UNRELIABLE = new Channel(0, Kind.UNRELIABLE, Overflow.REFUSE);
    public static final Channel UNORDERED = new Channel(1, Kind.UNORDERED, Overflow.REFUSE);

    /** The channel of every type that names no other, and of replies. */
    public static final Channel ORDERED = new Channel(2, Kind.ORDERED, Overflow.REFUSE);

    /** What a channel promises. */
    public enum Kind {
        /** At most once. */
        UNRELIABLE,
        /** Exactly once, and a late message holds no other back. */
        UNORDERED,
        /** Exactly once, in the order sent. */
        ORDERED
    }

    /** What becomes of a message for a receiver that is too far behind. */
    public enum Overflow {
        /** A message that does not fit in the buffer ends as not sent. */
        REFUSE,
        /** A message replaces the one of its type that still waits for the link, which ends as not sent. */
        KEEP_LATEST,
        /** A message that does not fit in the buffer ends the session. */
        CLOSE
    }

    public Channel {
        if (id < 0 || id > MAX_ID) {
            throw new IllegalArgumentException("a channel's id is 0 to " + MAX_ID + ", not " + id);
        }
    }

    public static Channel of(int id, Kind kind) {
        return new Channel(id, kind, Overflow.REFUSE);
    }

    public Channel withOverflow(Overflow overflow) {
        return new Channel(id, kind, overflow);
    }

    public boolean isReliable() {
        return kind != Kind.UNRELIABLE;
    }
}
