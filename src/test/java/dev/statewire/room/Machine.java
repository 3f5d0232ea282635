package dev.statewire.room;

import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.statewire.LogLines;
import dev.statewire.client.Client;
import dev.statewire.client.ConnectFailed;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.session.Reason;
import dev.statewire.store.LocalStore;
import dev.statewire.store.MemoryStorage;
import dev.statewire.testkit.Simulation;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.Loop;
import dev.statewire.transport.memory.MemoryTransport;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A simulated server whose disk, thread and workers a test can get at, and clients that follow it through restarts. */
final class Machine implements AutoCloseable {
    private static final long DISK_NS = 3_000_000;

    final Simulation sim = new Simulation(1);
    final LogLines log = new LogLines();
    final Map<Address, byte[]> disk = new LinkedHashMap<>();

    /** Changes the builder of each server before it starts. */
    Consumer<RoomServer.Builder> settings = builder -> {};

    Authenticator authenticator = token -> completedFuture(token == null ? Identity.GUEST : Identity.of(token));

    /** While this is set, every call to the disk fails. */
    boolean diskFails;

    /** While this is set, the server takes its caller for another thread. */
    boolean offThread;

    RoomServer server;
    MemoryTransport transport;

    private RoomType<?, ?>[] types;
    private Cpu cpu;

    void start(RoomType<?, ?>... served) {
        types = served;
        transport = new MemoryTransport();
        Cpu own = new Cpu();
        cpu = own;
        RoomServer.Builder builder = RoomServer.builder(token -> authenticator.authenticate(token))
                .transport(transport)
                .loops(() -> own)
                .workers(own)
                .random(new SplittableRandom(sim.random().nextLong()))
                .store(new LocalStore(
                        new MemoryStorage(disk, () -> diskFails),
                        task -> own.schedule(DISK_NS, task),
                        () -> sim.now().toMillis() + 1));
        Stream.of(served).forEach(builder::room);
        settings.accept(builder);
        server = builder.build().start();
    }

    void stop() {
        sim.await("the stop", server.stop());
    }

    /** Gives the next server a second to take up its rooms and their clients. */
    void restart() {
        stop();
        start(types);
        settle();
    }

    /** The same, with no last checkpoint. */
    void crash() {
        transport.stop();
        sim.run(Duration.ZERO);
        cpu.dead = true;
        start(types);
        settle();
    }

    /** Holds the server's tasks back for this long from now. */
    void stall(Duration length) {
        cpu.stalledUntilNs = cpu.nowNs() + length.toNanos();
    }

    void settle() {
        sim.run(ofSeconds(1));
    }

    RoomHandle open(Endpoint<?, ?> endpoint) {
        return sim.await("the room", server.open(endpoint, "r")).orElseThrow();
    }

    /** A token is the identity itself. */
    <U, D> Client.Builder<U, D> client(Endpoint<U, D> endpoint, String token) {
        Dialer toLatest = (loop, address, credential, limits) -> transport.dial(loop, address, credential, limits);
        return Client.builder(endpoint, toLatest)
                .loop(sim.loop())
                .executor(sim.loop())
                .random(sim.random())
                .token(token);
    }

    <U, D> Client<U, D> join(Endpoint<U, D> endpoint, String token) {
        return sim.connect(client(endpoint, token).room("r"));
    }

    Reason refusalOf(Client.Builder<?, ?> client) {
        return catchThrowableOfType(ConnectFailed.class, () -> sim.connect(client))
                .reason();
    }

    @Override
    public void close() {
        log.close();
    }

    private final class Cpu implements Loop {
        private boolean dead;
        private long stalledUntilNs;

        @Override
        public long nowNs() {
            return sim.loop().nowNs();
        }

        @Override
        public boolean isCurrent() {
            return !offThread;
        }

        @Override
        public void execute(Runnable task) {
            schedule(0, task);
        }

        @Override
        public Timer schedule(long delayNs, Runnable task) {
            return sim.loop().schedule(delayNs, () -> {
                if (nowNs() < stalledUntilNs) {
                    schedule(stalledUntilNs - nowNs(), task);
                } else if (!dead) {
                    task.run();
                }
            });
        }
    }
}
