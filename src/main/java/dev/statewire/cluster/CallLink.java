package dev.statewire.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.statewire.endpoint.Channel;
import dev.statewire.internal.Causes;
import dev.statewire.transport.Link;
import dev.statewire.transport.SendResult;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * A link between two nodes that carries any number of calls at once. A payload is a call's number, a byte for its kind, and
 * its bytes. Used on the link's loop, but for {@link #call}.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled.
final class CallLink implements Link.Listener {
    private static final byte CALL = 0;
    private static final byte REPLY = 1;
    private static final byte FAILURE = 2;
    private static final int HEADER_BYTES = Long.BYTES + 1;

    /** Completes when the link has closed. */
    final CompletableFuture<String> closed = new CompletableFuture<>();

    private final Link link;
    private final Function<byte[], CompletableFuture<byte[]>> answer;
    private final Map<Long, CompletableFuture<byte[]>> open = new HashMap<>();
    /** What the link has had no room for. */
    private final Queue<byte[]> waiting = new ArrayDeque<>();

    private long calls;
    private boolean flushQueued;

    CallLink(Link link, Function<byte[], CompletableFuture<byte[]>> answer) {
        this.link = link;
        this.answer = answer;
        link.listen(this);
        link.setPaused(false);
    }

    CompletableFuture<byte[]> call(byte[] bytes) {
        CompletableFuture<byte[]> reply = new CompletableFuture<>();
        link.loop().execute(() -> {
            if (closed.isDone()) {
                reply.completeExceptionally(new IOException("the other node hung up: " + closed.join()));
            } else {
                open.put(++calls, reply);
                send(calls, CALL, bytes);
            }
        });
        return reply;
    }

    private void send(long number, byte kind, byte[] bytes) {
        waiting.add(ByteBuffer.allocate(HEADER_BYTES + bytes.length)
                .putLong(number)
                .put(kind)
                .put(bytes)
                .array());
        if (!flushQueued) {
            flushQueued = true;
            link.loop().execute(this::onWritable);
        }
    }

    @Override
    public void onWritable() {
        flushQueued = false;
        while (!closed.isDone() && !waiting.isEmpty() && link.isWritable(Channel.ORDERED)) {
            byte[] payload = waiting.remove();
            SendResult result = link.send(Channel.ORDERED, payload, payload.length, false);
            if (result != SendResult.ACCEPTED) {
                link.close();
                onClosed("a call could not be written: " + result);
            }
        }
        link.flush();
    }

    @Override
    public void onMessage(int channel, byte[] payload, boolean text) {
        long number = ByteBuffer.wrap(payload).getLong();
        byte kind = payload[Long.BYTES];
        byte[] bytes = Arrays.copyOfRange(payload, HEADER_BYTES, payload.length);
        if (kind == CALL) {
            completedFuture(bytes)
                    .thenCompose(answer)
                    .whenCompleteAsync(
                            (reply, failure) -> send(
                                    number,
                                    failure == null ? REPLY : FAILURE,
                                    failure == null
                                            ? reply
                                            : Causes.describe(failure).getBytes(UTF_8)),
                            link.loop());
        } else if (kind == REPLY) {
            requireNonNull(open.remove(number)).complete(bytes);
        } else {
            requireNonNull(open.remove(number)).completeExceptionally(new IOException(new String(bytes, UTF_8)));
        }
    }

    @Override
    public void onClosed(String reason) {
        closed.complete(reason);
        waiting.clear();
        open.values()
                .forEach(reply -> reply.completeExceptionally(new IOException("the other node hung up: " + reason)));
        open.clear();
    }

    void close() {
        link.loop().execute(() -> {
            link.close();
            onClosed("this node has stopped");
        });
    }
}
