package dev.statewire.transport;

import dev.statewire.endpoint.Channel;
import dev.statewire.internal.NotStored;
import dev.statewire.transport.internal.LinkTable;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * The server's side of a way to carry bytes. Safe for any thread. Code on a link's own loop, as a room's is, sends
 * through the {@link Link} and saves the change of thread.
 */
@NotStored
public interface Transport {
    /** Begins to accept links. {@code accept} runs on each link's loop, and hears the rest by {@link Link#listen}. */
    void start(LinkLimits limits, Consumer<Link> accept);

    /** Accepts no more, and closes every link. It can be started again. */
    void stop();

    /** A live view of the open links, by id. */
    Map<Long, Link> links();

    /** The number of open links. */
    default int count() {
        return links().size();
    }

    /** Does a {@link #send} on {@link Channel#ORDERED}. */
    default CompletableFuture<SendResult> sendReliable(long client, byte[] payload) {
        return send(client, Channel.ORDERED, payload);
    }

    /** Does a {@link #send} on {@link Channel#UNRELIABLE}. */
    default CompletableFuture<SendResult> sendUnreliable(long client, byte[] payload) {
        return send(client, Channel.UNRELIABLE, payload);
    }

    /**
     * Sends as binary on the link with this {@link Link#id}, and flushes. The payload is read on the link's loop, so
     * leave it as it is until the result comes.
     */
    default CompletableFuture<SendResult> send(long client, Channel channel, byte[] payload) {
        Link link = links().get(client);
        if (link == null) {
            return CompletableFuture.completedFuture(SendResult.NOT_CONNECTED);
        }
        CompletableFuture<SendResult> result = new CompletableFuture<>();
        LinkTable.onLoopOf(link, () -> {
            SendResult sent = link.send(channel, payload, payload.length, false);
            link.flush();
            result.complete(sent);
        });
        return result;
    }

    /** Sends to every client, and gives the number whose link accepted it. */
    default CompletableFuture<Integer> broadcast(Channel channel, byte[] payload) {
        CompletableFuture<Integer> accepted = CompletableFuture.completedFuture(0);
        for (long client : links().keySet()) {
            accepted = accepted.thenCombine(
                    send(client, channel, payload), (sum, result) -> result == SendResult.ACCEPTED ? sum + 1 : sum);
        }
        return accepted;
    }
}
