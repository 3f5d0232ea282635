package dev.statewire.room;

import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.statewire.LogLines;
import dev.statewire.client.Client;
import dev.statewire.client.ConnectFailed;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.session.Reason;
import dev.statewire.store.LocalStore;
import dev.statewire.store.MemoryStorage;
import dev.statewire.store.RoomStorage;
import dev.statewire.testkit.Simulation;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.NetworkPath;
import dev.statewire.transport.memory.MemoryTransport;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A simulated server whose disk, thread and workers a test can get at, and clients that follow it through restarts. */
final class Machine implements AutoCloseable {
    final Simulation sim;
    final LogLines log = new LogLines();
    final Map<Address, MemoryStorage.Room> disk = new LinkedHashMap<>();

    /** Changes the builder of each server before it starts. */
    Consumer<RoomServer.Builder> settings = builder -> {};

    Authenticator authenticator = token -> completedFuture(token == null ? Identity.GUEST : Identity.of(token));

    /** How long each call to the disk takes. */
    Supplier<Duration> diskTime = () -> Duration.ofMillis(3);

    /** How many writes the disk has taken, and their bytes. */
    long writes;

    long writtenBytes;

    /** While this is set, a write that fails has happened all the same. */
    boolean diskLies;

    /** While this is set, every call to the disk fails. */
    boolean diskFails;

    /** While this is set, the disk cannot list the rooms that are to wake. */
    boolean indexFails;

    /** While this is set, the server takes its caller for another thread. */
    boolean offThread;

    RoomServer server;
    MemoryTransport transport;

    private final AtomicReference<String> secret = new AtomicReference<>();
    private RoomType<?, ?>[] types;
    private Cpu cpu;
    private final List<Consumer<String>> cuts = new ArrayList<>();
    private final NetworkPath path = new NetworkPath() {
        @Override
        public void open(Consumer<String> cut) {
            cuts.add(cut);
        }

        @Override
        public void carry(Channel channel, int bytes, Runnable arrive, Runnable drop) {
            arrive.run();
        }
    };

    Machine() {
        this(new Simulation(1));
    }

    Machine(Simulation sim) {
        this.sim = sim;
    }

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
                .clock(sim::instant)
                .store(new LocalStore(storage(), new Drive(own), own, sim::instant));
        Stream.of(served).forEach(builder::room);
        settings.accept(builder);
        server = builder.build().start();
    }

    private RoomStorage storage() {
        RoomStorage memory = new MemoryStorage(disk, secret, () -> diskFails);
        return (RoomStorage) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {RoomStorage.class}, (proxy, method, arguments) -> {
                    if (indexFails && method.getName().equals("waking")) {
                        throw new IOException("the index failed");
                    }
                    try {
                        Object result = method.invoke(memory, arguments);
                        if (method.getName().equals("write")) {
                            wrote((List<?>) arguments[0]);
                        }
                        return result;
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
    }

    private void wrote(List<?> batch) throws IOException {
        writes++;
        for (Object write : batch) {
            writtenBytes += write instanceof RoomStorage.Append append
                    ? append.commit().length
                    : write instanceof RoomStorage.Save save ? save.checkpoint().length : 0;
        }
        if (diskLies) {
            throw new IOException("the sync failed");
        }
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
        kill();
        start(types);
        settle();
    }

    /** Gives what crashes the server, and starts the next on the disk as it is now. */
    Runnable backUp() {
        Map<Address, MemoryStorage.Room> copy = new LinkedHashMap<>(disk);
        copy.replaceAll((address, room) -> new MemoryStorage.Room(
                room.number(),
                room.checkpoint(),
                new TreeMap<>(room.commits()),
                room.wakeAtMs(),
                new TreeMap<>(room.charges())));
        return () -> {
            disk.clear();
            disk.putAll(copy);
            crash();
        };
    }

    /** Not one more task of the server runs. */
    void kill() {
        cpu.dead = true;
        cutLinks();
    }

    void cutLinks() {
        cuts.forEach(cut -> cut.accept("it was cut"));
        cuts.clear();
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
        Dialer toLatest = (loop, address, credential, limits) -> cpu.dead
                ? CompletableFuture.failedFuture(new IOException("the server is down"))
                : transport.dial(loop, address, limits, path, path);
        return Client.builder(endpoint, toLatest)
                .loop(sim.loop())
                .executor(sim.loop())
                .random(sim.random())
                .token(() -> token);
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

    /** One call at a time, in order. */
    private final class Drive implements Loop {
        private final Loop cpu;
        private long freeNs;

        Drive(Loop cpu) {
            this.cpu = cpu;
        }

        @Override
        public long nowNs() {
            return cpu.nowNs();
        }

        @Override
        public boolean isCurrent() {
            return true;
        }

        @Override
        public void execute(Runnable task) {
            freeNs = Math.max(freeNs, nowNs()) + diskTime.get().toNanos();
            cpu.schedule(freeNs - nowNs(), task);
        }

        @Override
        public Timer schedule(long delayNs, Runnable task) {
            return cpu.schedule(delayNs, task);
        }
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
