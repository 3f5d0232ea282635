package dev.statewire.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Channel;
import dev.statewire.transport.internal.NettyLoop;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What every transport must do. */
@Timeout(60)
public abstract class TransportContract {
    protected static final int MAX_BYTES = 1 << 20;
    protected static final LinkLimits LIMITS =
            new LinkLimits(MAX_BYTES, Duration.ofSeconds(15), ByteBudget.unlimited());
    protected static final Address ADDRESS = new Address("game", "café 1");

    protected final BlockingQueue<End> accepted = new LinkedBlockingQueue<>();

    protected abstract Transport transport();

    protected abstract Dialer dialer();

    /** One end of a link, usable from the test's thread. */
    protected static final class End implements Link.Listener {
        public final Link link;
        public final BlockingQueue<byte[]> received = new LinkedBlockingQueue<>();
        public final CompletableFuture<String> closed = new CompletableFuture<>();
        final Semaphore writable = new Semaphore(0);

        public End(Link link) {
            this.link = link;
            link.loop().execute(() -> link.listen(this));
        }

        public <T> T on(Supplier<T> task) {
            return CompletableFuture.supplyAsync(task, link.loop()).join();
        }

        public void run(Runnable task) {
            CompletableFuture.runAsync(task, link.loop()).join();
        }

        public SendResult send(Channel channel, byte[] payload) {
            return on(() -> {
                SendResult result = link.send(channel, payload, payload.length, false);
                link.flush();
                return result;
            });
        }

        @Override
        public void onMessage(int channel, byte[] payload, boolean text) {
            received.add(link.loop().isCurrent() ? payload : "on the wrong thread".getBytes(UTF_8));
        }

        @Override
        public void onWritable() {
            writable.release();
        }

        @Override
        public void onClosed(String reason) {
            closed.complete(reason);
        }
    }

    @BeforeEach
    protected void start() {
        transport().start(LIMITS, link -> accepted.add(new End(link)));
    }

    @AfterEach
    protected void stop() {
        transport().stop();
    }

    protected End dial() {
        return new End(dialer().dial(NettyLoop.shared(), ADDRESS, null, LIMITS).join());
    }

    private static byte[] numbered(int number, int size) {
        return ByteBuffer.allocate(size).putInt(number).array();
    }

    @Test
    void carriesEachChannelBothWaysAndKnowsThePath() throws Exception {
        End client = dial();
        End server = accepted.take();
        assertThat(Address.parse(server.link.path())).isEqualTo(ADDRESS);
        for (Channel channel : new Channel[] {Channel.ORDERED, Channel.UNORDERED, Channel.UNRELIABLE}) {
            byte[] payload = numbered(channel.id(), 8);
            assertThat(client.send(channel, payload)).isEqualTo(SendResult.ACCEPTED);
            assertThat(server.received.take()).isEqualTo(payload);
            assertThat(transport().send(server.link.id(), channel, payload).join())
                    .isEqualTo(SendResult.ACCEPTED);
            assertThat(client.received.take()).isEqualTo(payload);
        }
    }

    @Test
    void takesTheLargestPayloadAndRefusesOneByteMore() throws Exception {
        End client = dial();
        End server = accepted.take();
        byte[] largest = new byte[MAX_BYTES];
        new Random(1).nextBytes(largest);
        assertThat(client.send(Channel.ORDERED, new byte[MAX_BYTES + 1])).isEqualTo(SendResult.TOO_LARGE);
        assertThat(transport()
                        .sendReliable(server.link.id(), new byte[MAX_BYTES + 1])
                        .join())
                .isEqualTo(SendResult.TOO_LARGE);
        client.send(Channel.ORDERED, largest);
        assertThat(server.received.take()).isEqualTo(largest);
        server.send(Channel.ORDERED, largest);
        assertThat(client.received.take()).isEqualTo(largest);
    }

    @Test
    void countsAndBroadcastsToItsClientsAndKnowsNoOthers() throws Exception {
        End first = dial();
        End firstAtServer = accepted.take();
        End second = dial();
        accepted.take();
        assertThat(transport().count()).isEqualTo(2);
        assertThat(transport().broadcast(Channel.UNRELIABLE, numbered(7, 4)).join())
                .isEqualTo(2);
        assertThat(first.received.take()).isEqualTo(second.received.take()).isEqualTo(numbered(7, 4));

        first.run(first.link::close);
        firstAtServer.closed.get();
        await().until(() -> transport().count() == 1);
        assertThat(transport()
                        .sendUnreliable(firstAtServer.link.id(), new byte[1])
                        .join())
                .isEqualTo(SendResult.NOT_CONNECTED);
        assertThat(first.send(Channel.ORDERED, new byte[1])).isEqualTo(SendResult.NOT_CONNECTED);
    }

    @Test
    void aPausedReaderFillsTheLinkAndThenGetsEverythingInOrder() throws Exception {
        End client = dial();
        End server = accepted.take();
        client.run(() -> client.link.setPaused(true));
        int sent = 0;
        do {
            while (server.send(Channel.ORDERED, numbered(sent, 32 * 1024)) == SendResult.ACCEPTED) {
                assertThat(++sent).as("the link's buffer is bounded").isLessThan(2048);
            }
            server.writable.drainPermits();
        } while (server.on(() -> server.link.isWritable(Channel.ORDERED)));
        assertThat(client.received).isEmpty();

        client.run(() -> client.link.setPaused(false));
        server.writable.acquire();
        for (int i = 0; i < sent; i++) {
            assertThat(ByteBuffer.wrap(client.received.take()).getInt()).isEqualTo(i);
        }
    }

    @Test
    void aLinkLosesNothingWhileItMovesBetweenLoops() throws Exception {
        End client = dial();
        End server = accepted.take();
        for (int i = 0; i < 200; i++) {
            CompletableFuture<Boolean> moved = new CompletableFuture<>();
            Loop target = NettyLoop.shared();
            client.send(Channel.ORDERED, numbered(2 * i, 4));
            server.run(() -> server.link.moveTo(target, () -> {
                server.link.listen(server);
                moved.complete(target.isCurrent() && server.link.loop().equals(target));
            }));
            client.send(Channel.ORDERED, numbered(2 * i + 1, 4));
            assertThat(moved.get()).isTrue();
        }
        for (int i = 0; i < 400; i++) {
            assertThat(server.received.take()).isEqualTo(numbered(i, 4));
        }
    }

    @Test
    void lastWordsArriveBeforeTheClose() throws Exception {
        End client = dial();
        End server = accepted.take();
        server.run(() -> {
            server.link.send(Channel.ORDERED, numbered(1, 20_000), 20_000, false);
            server.link.close("bye".getBytes(UTF_8));
        });
        client.closed.get();
        assertThat(client.received).containsExactly(numbered(1, 20_000), "bye".getBytes(UTF_8));
        assertThat(server.closed).isNotDone();
    }

    @Test
    void stopsAndStartsAgain() throws Exception {
        End client = dial();
        accepted.take();
        stop();
        client.closed.get();
        assertThat(dialer().dial(NettyLoop.shared(), ADDRESS, null, LIMITS)).failsWithin(20, SECONDS);
        start();
        dial().send(Channel.ORDERED, numbered(1, 4));
        assertThat(accepted.take().received.take()).isEqualTo(numbered(1, 4));
    }
}
