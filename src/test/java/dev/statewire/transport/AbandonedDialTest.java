package dev.statewire.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.endpoint.Address;
import dev.statewire.testkit.Network;
import dev.statewire.testkit.Simulation;
import dev.statewire.transport.internal.NettyLoop;
import dev.statewire.transport.udp.UdpDialer;
import dev.statewire.transport.websocket.WebSocketDialer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** An attempt that is given up leaves nothing behind at a server that accepts and never answers. */
class AbandonedDialTest {
    private static final Address ADDRESS = new Address("game", "r");
    private static final LinkLimits LIMITS = new LinkLimits(1024, Duration.ofDays(1), ByteBudget.unlimited());

    private final CompletableFuture<Boolean> abandoned = new CompletableFuture<>();

    @Test
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void theSocketOfAnUpgradeIsClosed() throws IOException {
        hangsUp(WebSocketDialer::new);
    }

    @Test
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void theRequestForAConnectTokenIsEnded() throws IOException {
        hangsUp(UdpDialer::new);
    }

    @Test
    void aNetcodeHandshakeSendsNoMore() {
        Simulation sim = new Simulation(1);
        sim.server();
        Network network = sim.network().loss(1);
        CompletableFuture<Link> link = sim.udpDialer(network).dial(sim.loop(), ADDRESS, null, LIMITS, abandoned);
        sim.run(Duration.ofSeconds(1));
        long sentBytes = network.bytesUp();
        abandoned.complete(true);
        sim.run(Duration.ofSeconds(1));
        assertThat(link).isCompletedExceptionally();
        assertThat(network.bytesUp()).isPositive().isEqualTo(sentBytes);
    }

    private void hangsUp(Function<URI, Dialer> dialers) throws IOException {
        try (ServerSocket mute = new ServerSocket(0, 1, InetAddress.getAllByName("127.0.0.1")[0])) {
            CompletableFuture<Link> link = dialers.apply(URI.create("http://127.0.0.1:" + mute.getLocalPort()))
                    .dial(NettyLoop.shared(), ADDRESS, null, LIMITS, abandoned);
            try (Socket accepted = mute.accept()) {
                InputStream request = accepted.getInputStream();
                assertThat(request.read()).isPositive();
                abandoned.complete(true);
                request.transferTo(OutputStream.nullOutputStream());
            }
            assertThatThrownBy(link::join).hasStackTraceContaining("CancellationException");
        }
    }
}
