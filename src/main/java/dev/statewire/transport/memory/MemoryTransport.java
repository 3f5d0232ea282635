package dev.statewire.transport.memory;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Internal;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.NetworkPath;
import dev.statewire.transport.internal.RawRequest;
import dev.statewire.transport.internal.TableTransport;
import java.net.ConnectException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** A transport with no socket, and its own dialer: give the same object to a server and to its local clients. */
public final class MemoryTransport extends TableTransport implements Dialer {

    @Override
    public CompletableFuture<Link> dial(Loop loop, Address address, @Nullable String token, LinkLimits limits) {
        return dial(loop, address, limits, NetworkPath.INSTANT, NetworkPath.INSTANT);
    }

    @Override
    @Internal
    public CompletableFuture<Link> dialRaw(
            Loop loop, Address address, @Nullable String token, LinkLimits limits, CompletionStage<?> abandoned) {
        return dial(loop, address, RawRequest.ofClient(token), limits, NetworkPath.INSTANT, NetworkPath.INSTANT);
    }

    /** Opens a link whose traffic goes through these paths. */
    @Internal
    public CompletableFuture<Link> dial(
            Loop loop, Address address, LinkLimits limits, NetworkPath up, NetworkPath down) {
        return dial(loop, address, null, limits, up, down);
    }

    /** The same as a stock client's WebSocket with this request, unless it is null. */
    @Internal
    public CompletableFuture<Link> dial(
            Loop loop,
            Address address,
            @Nullable RawRequest request,
            LinkLimits limits,
            NetworkPath up,
            NetworkPath down) {
        LinkLimits serverLimits = links.limits();
        if (serverLimits == null) {
            return CompletableFuture.failedFuture(new ConnectException("the server is stopped"));
        }
        MemoryLink client = new MemoryLink(loop, address.path(), limits.maxBytes(), up, link -> {});
        MemoryLink server = new MemoryLink(loop, address.path(), serverLimits.maxBytes(), down, links::remove);
        server.setRawRequest(request);
        client.connect(server);
        server.connect(client);
        return CompletableFuture.supplyAsync(
                () -> {
                    links.add(server);
                    return client;
                },
                loop);
    }
}
