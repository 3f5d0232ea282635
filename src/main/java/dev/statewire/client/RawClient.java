package dev.statewire.client;

import dev.statewire.client.connection.Redialer;
import dev.statewire.endpoint.Channel;
import dev.statewire.internal.Json;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Status;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.websocket.WebSocketDialer;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * A client of any WebSocket server, with typed events, states and reconnects. There is no session: what a dying link
 * takes with it is lost, and nothing can tell.
 */
public final class RawClient<U, D> extends Connection<D> {
    private static final int OVERHEAD_BYTES = 96;

    private record Waiting(byte[] payload, boolean text, CompletableFuture<Status> status) {}

    private final RawCodec<U, D> codec;
    private final WebSocketDialer dialer;
    private final LinkLimits limits;
    private final long bufferBytes;
    private final Redialer redialer;
    private final Queue<Waiting> waiting = new ArrayDeque<>();
    private long waitingBytes;
    private boolean over;

    private RawClient(Builder<U, D> builder) {
        super(builder);
        codec = builder.codec;
        dialer = new WebSocketDialer(builder.url, builder.tls);
        limits = builder.linkLimits(builder.maxMessageBytes);
        bufferBytes = builder.bufferBytes;
        redialer = builder.redialer(this, new Plain());
    }

    /** A client of this http, https, ws or wss URL, to which no path is added. */
    public static <U, D> Builder<U, D> builder(URI url, RawCodec<U, D> codec) {
        return new Builder<>(url, codec);
    }

    /**
     * Never blocks; the message waits for a connection. Gives {@link Status#SENT} once it is written to a link, or
     * {@link Status#NOT_SENT} if it is too large, the buffer is full or the client closes first.
     */
    public CompletableFuture<Status> send(U message) {
        Waiting entry;
        try {
            entry = new Waiting(codec.encode(message), codec.isText(message), new CompletableFuture<>());
        } catch (IOException e) {
            throw new IllegalArgumentException("cannot encode the message: " + Json.problem(e), e);
        }
        synchronized (waiting) {
            int cost = entry.payload().length + OVERHEAD_BYTES;
            if (over
                    || entry.payload().length > limits.maxBytes()
                    || (waitingBytes > 0 && waitingBytes + cost > bufferBytes)) {
                return CompletableFuture.completedFuture(Status.NOT_SENT);
            }
            if (waiting.isEmpty()) {
                loop.execute(this::flush);
            }
            waiting.add(entry);
            waitingBytes += cost;
        }
        return entry.status();
    }

    private @Nullable Waiting take() {
        synchronized (waiting) {
            Waiting next = waiting.poll();
            waitingBytes -= next == null ? 0 : next.payload().length + OVERHEAD_BYTES;
            return next;
        }
    }

    private void flush() {
        Link link = redialer.link();
        if (link != null) {
            for (Waiting next; link.isWritable(Channel.ORDERED) && (next = take()) != null; ) {
                link.send(Channel.ORDERED, next.payload(), next.payload().length, next.text());
                next.status().complete(Status.SENT);
            }
            link.flush();
        }
    }

    @Override
    Redialer redialer() {
        return redialer;
    }

    @Override
    void leave() {
        flush();
        redialer.close(Code.LEFT.because(""));
    }

    private final class Plain implements Redialer.Protocol, Link.Listener {
        @Override
        public CompletableFuture<Link> dial(Runnable opening, CompletionStage<?> abandoned) {
            CompletableFuture<Link> link = dialer.dial(loop, limits);
            abandoned.thenRun(() -> link.cancel(false));
            opening.run();
            return link;
        }

        @Override
        public void opened(Link link) {
            link.listen(this);
            redialer.established();
            flush();
        }

        @Override
        public void onMessage(int channel, byte[] payload, boolean text) {
            try {
                messages.deliver(codec.decode(payload, text), payload.length);
            } catch (IOException | RuntimeException e) {
                messages.reportUndecodable(text ? "text" : "binary", payload, Json.problem(e));
            }
            if (events.isFull()) {
                redialer.setPaused(true);
            }
        }

        @Override
        public void onWritable() {
            flush();
        }

        @Override
        public void onClosed(String reason) {
            redialer.lost(Code.LINK_LOST.because(reason));
        }

        @Override
        public void unlinked() {
            // What is still waiting goes out on the next link.
        }

        @Override
        public void closed(Reason why) {
            synchronized (waiting) {
                over = true;
            }
            for (Waiting next; (next = take()) != null; ) {
                next.status().complete(Status.NOT_SENT);
            }
        }
    }

    /** Says where to connect. */
    public static final class Builder<U, D> extends Options<Builder<U, D>> {
        private final URI url;
        private final RawCodec<U, D> codec;

        private Builder(URI url, RawCodec<U, D> codec) {
            this.url = url;
            this.codec = codec;
        }

        @Override
        Builder<U, D> self() {
            return this;
        }

        /** A client that is not yet connected. */
        public RawClient<U, D> build() {
            return new RawClient<>(this);
        }
    }
}
