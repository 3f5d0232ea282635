package dev.statewire.testkit;

import dev.statewire.endpoint.Address;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.RawRequest;
import dev.statewire.transport.memory.MemoryTransport;
import java.net.ConnectException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Opens in-memory links over a simulated network, in one round trip. */
record SimulatedDialer(MemoryTransport transport, Network network, Supplier<Duration> serverIdle) implements Dialer {
    @Override
    public CompletableFuture<Link> dial(Loop loop, Address address, @Nullable String token, LinkLimits limits) {
        return open(address, null, limits);
    }

    @Override
    public CompletableFuture<Link> dialRaw(
            Loop loop, Address address, @Nullable String token, LinkLimits limits, CompletionStage<?> abandoned) {
        return open(address, RawRequest.ofClient(token), limits);
    }

    private CompletableFuture<Link> open(Address address, @Nullable RawRequest request, LinkLimits limits) {
        CompletableFuture<Boolean> roundTrip = new CompletableFuture<>();
        network.loop.schedule(network.transitNs() + network.transitNs(), () -> roundTrip.complete(!network.isOut()));
        return roundTrip.thenCompose(reachable -> {
            if (!reachable) {
                return CompletableFuture.failedFuture(new ConnectException("the network is out"));
            }
            Wire up = new Wire(network, true, serverIdle.get().toNanos());
            Wire down = new Wire(network, false, limits.idleTimeout().toNanos());
            up.pairWith(down);
            down.pairWith(up);
            return transport.dial(network.loop, address, request, limits, up, down);
        });
    }
}
