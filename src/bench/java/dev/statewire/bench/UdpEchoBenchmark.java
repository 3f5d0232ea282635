package dev.statewire.bench;

import static java.time.Duration.ofSeconds;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Channel;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import dev.statewire.transport.SendResult;
import dev.statewire.transport.internal.NettyLoop;
import dev.statewire.transport.udp.UdpDialer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;

/** 16 clients each keep 64 encrypted, ordered messages of 64 bytes in flight, on a raw endpoint. */
public final class UdpEchoBenchmark implements Link.Listener {
    private static final int CLIENTS = 16;
    private static final int IN_FLIGHT = 64;
    private static final int BYTES = 64;
    private static final long WARM_UP_MS = 5_000;
    private static final long MEASURED_MS = 10_000;

    private static final LongAdder ECHOES = new LongAdder();
    private static final LongAdder FAULTS = new LongAdder();

    private final Link link;
    private final ByteBuffer message = ByteBuffer.allocate(BYTES);
    private long sent;
    private long received;

    private UdpEchoBenchmark(Link link) {
        this.link = link;
    }

    public static void main(String... args) throws IOException, InterruptedException {
        LinkLimits limits = new LinkLimits(1 << 20, ofSeconds(15), ByteBudget.unlimited());
        Loop loop = NettyLoop.shared();
        try (ServerNode server = new ServerNode(Map.of(), "-Dstatewire.udp.port=0")) {
            for (int i = 0; i < CLIENTS; i++) {
                Link link = new UdpDialer(server.url())
                        .dial(loop, new Address("udp-echo", "room"), null, limits)
                        .join();
                loop.execute(new UdpEchoBenchmark(link)::start);
            }
            Thread.sleep(WARM_UP_MS);
            ECHOES.reset();
            long cpuBefore = server.cpuMicros();
            Thread.sleep(MEASURED_MS);
            long echoes = ECHOES.sum();
            System.out.printf(
                    Locale.ROOT,
                    "{\"cpuMicrosPerMessage\":%.2f,\"messagesPerSecond\":%d,\"faults\":%d}%n",
                    (double) (server.cpuMicros() - cpuBefore) / echoes,
                    echoes * 1000 / MEASURED_MS,
                    FAULTS.sum());
        }
        System.exit(FAULTS.sum() == 0 ? 0 : 1);
    }

    private void start() {
        link.listen(this);
        IntStream.range(0, IN_FLIGHT).forEach(i -> send());
        link.flush();
    }

    private void send() {
        if (link.send(Channel.ORDERED, message.putLong(0, sent++).array(), BYTES, false) != SendResult.ACCEPTED) {
            FAULTS.increment();
        }
    }

    // The link flushes by itself after it has handed over what came.
    @Override
    public void onMessage(int channel, byte[] payload, boolean text) {
        (payload.length == BYTES && ByteBuffer.wrap(payload).getLong() == received++ ? ECHOES : FAULTS).increment();
        send();
    }

    @Override
    public void onClosed(String reason) {
        FAULTS.increment();
    }
}
