package dev.statewire.client;

import dev.statewire.client.connection.Redialer;
import dev.statewire.internal.Internal;
import dev.statewire.internal.Workers;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.random.RandomGenerator;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * What the builders of both clients have in common.
 *
 * @param <B> the builder itself
 */
public abstract class Options<B extends Options<B>> {
    private static final SecureRandom RANDOM = new SecureRandom();

    Duration minBackoff = Duration.ofMillis(200);
    Duration maxBackoff = Duration.ofSeconds(10);
    Duration connectTimeout = Duration.ofSeconds(30);
    Duration idleTimeout = Duration.ofSeconds(15);
    long bufferBytes = 8L << 20;
    int maxMessageBytes = 16 << 20;
    boolean polled;
    Executor executor = Workers.ELASTIC;
    RandomGenerator random = RANDOM;

    @Nullable
    Loop loop;

    @Nullable
    SSLContext tls;

    Options() {}

    abstract B self();

    /** All but being polled. */
    final void copy(Options<?> from) {
        minBackoff = from.minBackoff;
        maxBackoff = from.maxBackoff;
        connectTimeout = from.connectTimeout;
        idleTimeout = from.idleTimeout;
        bufferBytes = from.bufferBytes;
        maxMessageBytes = from.maxMessageBytes;
        executor = from.executor;
        random = from.random;
        loop = from.loop;
        tls = from.tls;
    }

    /** Keeps events until {@link Connection#poll} runs their listeners, for a game loop. */
    public B polled() {
        polled = true;
        return self();
    }

    /** Runs the listeners, one at a time, and the token supplier. By default it is a shared pool. */
    public B executor(Executor executor) {
        this.executor = executor;
        return self();
    }

    /** The trust for wss, instead of the JVM's. */
    public B tls(SSLContext tls) {
        this.tls = tls;
        return self();
    }

    /**
     * The wait between attempts doubles from {@code min} to {@code max}, less up to half as jitter. They are 200 ms and
     * 10 seconds unless set.
     *
     * @throws IllegalArgumentException if {@code min} is under 1 ms, or over {@code max}
     */
    public B reconnect(Duration min, Duration max) {
        if (min.toMillis() < 1 || max.compareTo(min) < 0) {
            throw new IllegalArgumentException("reconnect needs 1 ms <= min <= max");
        }
        minBackoff = min;
        maxBackoff = max;
        return self();
    }

    /** How long the first connection is tried for. Later ones are tried until the client is closed. */
    public B connectTimeout(Duration timeout) {
        connectTimeout = timeout;
        return self();
    }

    /** The silence after which a link, or a handshake, counts as dead. */
    public B idleTimeout(Duration timeout) {
        idleTimeout = timeout;
        return self();
    }

    /** Bounds unconfirmed sends, past which they are refused; and unread events, past which reading pauses. */
    public B bufferBytes(long bytes) {
        bufferBytes = bytes;
        return self();
    }

    /** The longest message that this client handles, 16 MiB by default. The server has its own limit. */
    public B maxMessageBytes(int bytes) {
        maxMessageBytes = bytes;
        return self();
    }

    /** The thread for the network. By default clients share a few. */
    @Internal
    public B loop(Loop loop) {
        this.loop = loop;
        return self();
    }

    /** The source of jitter and keys. Only a simulation should replace it. */
    @Internal
    public B random(RandomGenerator random) {
        this.random = random;
        return self();
    }

    Redialer redialer(Connection<?> owner, Redialer.Protocol protocol) {
        Redialer.Timing timing = new Redialer.Timing(minBackoff, maxBackoff, connectTimeout, idleTimeout);
        return new Redialer(owner.loop, timing, random, protocol, owner::entered);
    }

    LinkLimits linkLimits(int payloadBytes) {
        return new LinkLimits(payloadBytes, idleTimeout, ByteBudget.unlimited());
    }
}
