package dev.statewire.endpoint;

import dev.statewire.internal.Internal;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A stream of messages in one direction, with its own order and its own guarantees. Immutable. */
public final class Channel {
    public static final int MAX_ID = 255;

    /** These three are renet's defaults too. */
    public static final Channel UNRELIABLE = of(0, Kind.UNRELIABLE);

    public static final Channel UNORDERED = of(1, Kind.UNORDERED);

    /** The channel of every type that names no other, and of replies. */
    public static final Channel ORDERED = of(2, Kind.ORDERED);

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

    private record Udp(int maxBytes, @Nullable Duration resend, boolean lowLatency, boolean queues) {}

    private record Fields(int id, Kind kind, Overflow overflow, int priority, Udp udp) {}

    private final Fields is;

    private Channel(int id, Kind kind, Overflow overflow, int priority, Udp udp) {
        this.is = new Fields(id, kind, overflow, priority, udp);
    }

    /** A channel with an id from 0 to 255. */
    public static Channel of(int id, Kind kind) {
        if (id < 0 || id > MAX_ID) {
            throw new IllegalArgumentException("a channel's id is 0 to " + MAX_ID + ", not " + id);
        }
        return new Channel(id, kind, Overflow.REFUSE, 0, new Udp(5 << 20, null, false, true));
    }

    /** A copy with this rule for a receiver that is behind. It is {@link Overflow#REFUSE} unless set. */
    public Channel withOverflow(Overflow overflow) {
        return new Channel(id(), kind(), overflow, priority(), is.udp());
    }

    /** When a link cannot take all, the higher priority goes first, and then the lower id. It is 0 unless set. */
    public Channel withPriority(int priority) {
        return new Channel(id(), kind(), overflow(), priority, is.udp());
    }

    /** Over UDP, what each end holds of messages under way: 5 MiB unless set. */
    public Channel withMaxBytes(int maxBytes) {
        if (maxBytes < 1) {
            throw new IllegalArgumentException("a channel must hold at least one byte");
        }
        return with(new Udp(maxBytes, is.udp().resend(), isLowLatency(), queues()));
    }

    /** Over UDP, resends after this time alone, as renet does, and not as soon as a loss shows. */
    public Channel withResend(Duration resend) {
        if (resend.toMillis() < 1) {
            throw new IllegalArgumentException("a resend time is at least 1 ms");
        }
        return with(new Udp(maxBytes(), resend, isLowLatency(), queues()));
    }

    /** Over UDP, repeats each small reliable message in the next two packets, unless it is acknowledged first. */
    public Channel withLowLatency() {
        return with(new Udp(maxBytes(), is.udp().resend(), true, queues()));
    }

    /** Over UDP, takes no message while another has yet to leave: for those that are stale once they have waited. */
    @Internal
    public Channel withoutQueue() {
        return with(new Udp(maxBytes(), is.udp().resend(), isLowLatency(), false));
    }

    private Channel with(Udp udp) {
        return new Channel(id(), kind(), overflow(), priority(), udp);
    }

    public int id() {
        return is.id();
    }

    public Kind kind() {
        return is.kind();
    }

    public Overflow overflow() {
        return is.overflow();
    }

    public int priority() {
        return is.priority();
    }

    /** Over UDP, what each end holds of messages under way. */
    public int maxBytes() {
        return is.udp().maxBytes();
    }

    /** The time given to {@link #withResend}; empty if a message is resent as soon as its loss shows. */
    public Optional<Duration> resend() {
        return Optional.ofNullable(is.udp().resend());
    }

    /** Whether small reliable messages are repeated over UDP, as {@link #withLowLatency} sets. */
    public boolean isLowLatency() {
        return is.udp().lowLatency();
    }

    /** False if it was made {@link #withoutQueue}. */
    @Internal
    public boolean queues() {
        return is.udp().queues();
    }

    public boolean isReliable() {
        return kind() != Kind.UNRELIABLE;
    }

    /** Whether this is served first when a link cannot take all. */
    @Internal
    public boolean goesBefore(Channel other) {
        return priority() != other.priority() ? priority() > other.priority() : id() < other.id();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Channel channel && is.equals(channel.is);
    }

    @Override
    public int hashCode() {
        return is.hashCode();
    }

    @Override
    public String toString() {
        return kind() + " channel " + id();
    }
}
