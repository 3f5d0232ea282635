package dev.statewire.transport;

import dev.statewire.endpoint.Channel;
import dev.statewire.internal.NotStored;
import java.util.List;
import java.util.Optional;

/**
 * One connection. While it lives, a payload on a reliable channel arrives once, and in order on an ordered one. Only
 * the thread of its {@link #loop} may call it, and no call reaches the listener before it returns.
 */
@NotStored
public interface Link {
    /** Unique in this process. */
    long id();

    /** The path that the client asked for. */
    String path();

    /** The transport's name, for logs and metrics. */
    String transport();

    /** Safe to ask from any thread. */
    Loop loop();

    /** Replaces the listener. What arrived while there was none follows soon, and so does an earlier close. */
    void listen(Listener listener);

    /** Drops the listener, hands the link over to another loop, and runs {@code then} there, even if it has closed. */
    void moveTo(Loop target, Runnable then);

    /**
     * Names the channels that the peer sends on, for a transport that keeps them apart. Call it before listening.
     *
     * @param raw whether the peer knows no session, and is held to exactly these channels and their limits
     */
    default void expect(List<Channel> inbound, boolean raw) {}

    /** What the transport's own handshake proved; empty if it proves nothing. */
    default Optional<Pass> pass() {
        return Optional.empty();
    }

    /** Whether it is made of datagrams. On any other link, no payload overtakes one on channel 2. */
    default boolean losesPayloads() {
        return false;
    }

    LinkStats stats();

    /**
     * When anything last came from the peer, on the loop's clock: a part of a payload and the transport's own signals
     * count too. It is {@link Long#MIN_VALUE} if nothing has, or the transport does not tell.
     */
    default long heardNs() {
        return Long.MIN_VALUE;
    }

    /** Whether {@link #send} would take a payload. */
    boolean isWritable(Channel channel);

    /** The size up to which small messages are best packed into one payload. */
    int batchBytes();

    /**
     * Copies the first {@code length} bytes into the link's buffer, where they wait for {@link #flush}.
     *
     * @param text whether the bytes are UTF-8, for a transport that tells text from binary
     */
    SendResult send(Channel channel, byte[] bytes, int length, boolean text);

    /** Starts to write what {@link #send} has buffered, and does not wait. */
    void flush();

    /** Stops or resumes reading. The peer is slowed down; nothing reliable is lost. */
    void setPaused(boolean paused);

    /**
     * Sends what is buffered and then {@code lastWords}, unless they are empty, as text on the ordered channel. Gives
     * the peer a moment to read it all. The listener hears no more.
     */
    void close(byte[] lastWords);

    /** Closes with no last words. What is buffered still goes out. */
    default void close() {
        close(new byte[0]);
    }

    /**
     * The right to join the link's path, from a connect token.
     *
     * @param rawOnly whether it came to the port of one raw room
     */
    record Pass(String id, byte[] userData, boolean rawOnly) {}

    /** A link's events, on its loop. */
    interface Listener {
        /**
         * Takes one whole payload; {@code text} is whether it came as text, where a transport tells that from binary.
         */
        void onMessage(int channel, byte[] payload, boolean text);

        /** The link was full and no longer is. */
        default void onWritable() {}

        /** The peer broke the transport's rules. Unless this closes the link, {@link #onClosed} follows. */
        default void onMalformed(String problem) {}

        /** The peer closed the link, or it died. The last event. */
        void onClosed(String reason);
    }
}
