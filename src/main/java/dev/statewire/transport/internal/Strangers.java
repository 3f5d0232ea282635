package dev.statewire.transport.internal;

import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The connections of one server that have shown no token. They have a budget of their own, in count and in bytes. */
public final class Strangers {
    /** What each may hold in any case; and what they may hold beyond that, on average. */
    public static final int BYTES_EACH = 8 * 1024;

    private static final int MAX_USUAL = 20_000;
    private static final int MIN_BYTES = 1 << 20;
    private static final int IPV6_NETWORK_BYTES = 8;

    private final Backlog places;
    private final Backlog bytes;

    private final Runnable onEviction;

    public Strangers(int limit, Runnable onEviction) {
        this.places = new Backlog(limit);
        this.bytes = new Backlog(Math.max(MIN_BYTES, (long) limit * BYTES_EACH));
        this.onEviction = onEviction;
    }

    /** So many that they can take an eighth of the heap. */
    public static int usualLimit() {
        return (int) Math.min(MAX_USUAL, Runtime.getRuntime().maxMemory() / 8 / (2 * BYTES_EACH));
    }

    /** Whether one of them may take so many bytes just now, at the cost of others if need be. */
    public boolean allows(long moreBytes) {
        return moreBytes <= BYTES_EACH || !bytes.isCongested();
    }

    /** {@code close} runs on any thread, when the connection has to make room. */
    public Stranger enter(@Nullable SocketAddress peer, Runnable close) {
        Object source = sourceOf(peer);
        Runnable evict = () -> {
            onEviction.run();
            close.run();
        };
        return new Stranger(places.entry(source, evict), bytes.entry(source, evict));
    }

    /** Equal for the addresses of one machine, which has a whole IPv6 network to choose from. */
    public static Object sourceOf(@Nullable SocketAddress peer) {
        byte[] address = peer instanceof InetSocketAddress inet && inet.getAddress() != null
                ? inet.getAddress().getAddress()
                : new byte[0];
        return ByteBuffer.wrap(address, 0, Math.min(address.length, IPV6_NETWORK_BYTES));
    }

    /** One connection's part. */
    public record Stranger(Backlog.Entry place, Backlog.Entry bytes) {
        /** It takes a place while the server is waiting for it. */
        public void hold(boolean waiting, long heldBytes) {
            place.weigh(waiting ? 1 : 0);
            bytes.weigh(heldBytes > BYTES_EACH ? heldBytes : 0);
        }

        /** Gives all back. The next {@link #hold} is that of a newcomer. */
        public void leave() {
            hold(false, 0);
        }
    }
}
