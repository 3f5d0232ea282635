package dev.statewire.testkit;

import dev.statewire.client.Client;
import dev.statewire.client.Options;
import dev.statewire.client.RawClient;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.NotStored;
import dev.statewire.room.Authenticator;
import dev.statewire.room.Limits;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.store.LocalStore;
import dev.statewire.store.MemoryStorage;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.VirtualLoop;
import dev.statewire.transport.memory.MemoryTransport;
import dev.statewire.transport.udp.UdpDialer;
import dev.statewire.transport.udp.UdpOptions;
import dev.statewire.transport.udp.UdpTransport;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The real server and real clients, on the test's thread, with a virtual clock and a network that fails to order.
 * Nothing happens except inside {@link #run} and {@link #await}, and the same seed gives the same run.
 */
@NotStored
public final class Simulation {
    /** The system property that makes {@link #check} run one seed alone. */
    public static final String SEED_PROPERTY = "statewire-seed";

    private static final Duration PATIENCE = Duration.ofMinutes(5);

    private static final long DISK_NS = 3_000_000;

    private final long seed;
    private final SplittableRandom random;
    private final VirtualLoop loop = new VirtualLoop();
    private final MemoryTransport transport = new MemoryTransport();
    private final SimulatedPort serverPort = SimulatedPort.ofServer(loop);
    private final UdpTransport udp =
            new UdpTransport(serverPort, UdpOptions.allRooms().clock(this::instant));
    private final Map<Address, MemoryStorage.Room> disk = new LinkedHashMap<>();
    private final AtomicReference<@Nullable String> secret = new AtomicReference<>();
    private final List<RoomServer> servers = new ArrayList<>();
    private final Set<String> problems = new LinkedHashSet<>();
    private Runnable kill = () -> {};
    private Duration serverIdle = Limits.DEFAULT.idleTimeout();

    /** Starts at time zero, with no server. The seed decides the network's faults and {@link #random}. */
    public Simulation(long seed) {
        this.seed = seed;
        this.random = new SplittableRandom(seed);
    }

    /** Runs a test once for each seed from 1 to {@code runs}. A failure says how to replay its seed. */
    public static void check(int runs, Consumer<Simulation> test) {
        Long only = Long.getLong(SEED_PROPERTY);
        for (long seed = only == null ? 1 : only; seed <= (only == null ? runs : only); seed++) {
            try {
                test.accept(new Simulation(seed));
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError(
                        "Failed with seed " + seed + "; replay it with -D" + SEED_PROPERTY + "=" + seed + ": " + e, e);
            }
        }
    }

    /** Starts the server, open to everyone. */
    public RoomServer server(RoomType<?, ?>... types) {
        return server(Authenticator.none(), Limits.DEFAULT, types);
    }

    /** Starts a server that admits whom the authenticator does. It saves no rooms; {@link #savingServer} does. */
    public RoomServer server(Authenticator authenticator, Limits limits, RoomType<?, ?>... types) {
        return start(builder(authenticator, limits, types));
    }

    private RoomServer start(RoomServer.Builder builder) {
        servers.removeIf(server -> server.state() == RoomServer.State.STOPPED);
        servers.add(builder.build().start());
        return servers.get(servers.size() - 1);
    }

    /**
     * What has been logged about the rooms' data, up to this moment: a value that a restart or a client would not get
     * as it is, a component that was changed in place, or something restored that the code does not know.
     */
    public List<String> problems() {
        List.copyOf(servers).forEach(server -> await("the rooms' data to be checked", server.checkData()));
        return List.copyOf(problems);
    }

    /**
     * Starts a server that saves its rooms on the simulation's disk, and takes up those that are there. Call it again
     * after {@link #crash}, or after that server has stopped, to test a restart or a deploy.
     */
    public RoomServer savingServer(RoomType<?, ?>... types) {
        SimulatedProcess process = new SimulatedProcess(loop, 0);
        SimulatedProcess drive = new SimulatedProcess(process, DISK_NS);
        AtomicBoolean crashed = new AtomicBoolean();
        MemoryStorage storage = new MemoryStorage(disk, secret, crashed::get);
        RoomServer server = start(builder(Authenticator.none(), Limits.DEFAULT, types)
                .loops(() -> process)
                .workers(process)
                .store(new LocalStore(storage, drive, process, this::instant)));
        kill = () -> {
            servers.remove(server);
            crashed.set(true);
            transport.stop();
            udp.stop();
            run(Duration.ZERO);
            process.kill();
        };
        return server;
    }

    /** Ends the last {@link #savingServer} as kill -9 would: it saves nothing more, and tells nobody. */
    public void crash() {
        kill.run();
    }

    private RoomServer.Builder builder(Authenticator authenticator, Limits limits, RoomType<?, ?>... types) {
        serverIdle = limits.idleTimeout();
        RoomServer.Builder server = RoomServer.builder(authenticator)
                .limits(limits)
                .transport(transport)
                .transport(udp)
                .loops(() -> loop)
                .clock(this::instant)
                .workers(loop)
                .checkData(problems::add)
                .random(random.split());
        for (RoomType<?, ?> type : types) {
            server.room(type);
        }
        return server;
    }

    /** A new, perfect network. Give each client its own. */
    public Network network() {
        return new Network(loop, random.split());
    }

    /** A client on a perfect network. */
    public <U, D> Client.Builder<U, D> client(Endpoint<U, D> endpoint) {
        return client(endpoint, network());
    }

    /** A client over in-memory links, on whose payloads the network's faults act. */
    public <U, D> Client.Builder<U, D> client(Endpoint<U, D> endpoint, Network network) {
        return client(endpoint, dialer(network));
    }

    /** A client over the real UDP transport, on whose datagrams the network's faults then act. */
    public <U, D> Client.Builder<U, D> udpClient(Endpoint<U, D> endpoint, Network network) {
        return client(endpoint, udpDialer(network));
    }

    /** Opens UDP links to the server, on {@link #loop}: for a raw endpoint. */
    public Dialer udpDialer(Network network) {
        return new UdpDialer(
                (address, credential) -> CompletableFuture.completedFuture(udp.token(UdpTransport.Grant.of(address))),
                clientLoop -> CompletableFuture.completedFuture(serverPort.client(network)));
    }

    private <U, D> Client.Builder<U, D> client(Endpoint<U, D> endpoint, Dialer dialer) {
        return simulated(Client.builder(endpoint, dialer));
    }

    /** A client of a raw endpoint, over in-memory links that stand for WebSockets. */
    public RawClient.Builder<Bytes, Bytes> rawClient(Endpoint<Bytes, Bytes> endpoint, Network network) {
        return simulated(RawClient.builder(endpoint, dialer(network)));
    }

    /** The same over the real UDP transport, as a renet client joins. */
    public RawClient.Builder<Bytes, Bytes> rawUdpClient(Endpoint<Bytes, Bytes> endpoint, Network network) {
        return simulated(RawClient.builder(endpoint, udpDialer(network)));
    }

    private <B extends Options<B>> B simulated(B builder) {
        return builder.loop(loop).executor(loop).random(random.split());
    }

    private Dialer dialer(Network network) {
        return new SimulatedDialer(transport, network, () -> serverIdle);
    }

    /** Builds the client, and runs until it has connected. */
    public <U, D> Client<U, D> connect(Client.Builder<U, D> builder) {
        Client<U, D> client = builder.build();
        await("the client to connect", client.connect());
        return client;
    }

    /** The same for a raw client. */
    public <U, D> RawClient<U, D> connect(RawClient.Builder<U, D> builder) {
        RawClient<U, D> client = builder.build();
        await("the client to connect", client.connect());
        return client;
    }

    /** For the test's own choices, so that they replay too. */
    public RandomGenerator random() {
        return random;
    }

    /** The time since the start. */
    public Duration now() {
        return Duration.ofNanos(loop.nowNs());
    }

    /** The wall-clock time of its rooms, which begins in 1970. */
    public Instant instant() {
        return Instant.EPOCH.plusNanos(loop.nowNs());
    }

    /** The one loop that everything here runs on. */
    public Loop loop() {
        return loop;
    }

    /** Does something when this much more time has passed. */
    public void after(Duration delay, Runnable action) {
        loop.schedule(delay.toNanos(), action);
    }

    /** Lets time pass. */
    public void run(Duration length) {
        long endNs = loop.nowNs() + length.toNanos();
        while (loop.step(endNs)) {
            // Each step is a task.
        }
    }

    /** Runs until the condition holds, and fails if it does not within five simulated minutes. */
    public void await(String what, BooleanSupplier condition) {
        if (!loop.runUntil(condition, PATIENCE.toNanos())) {
            throw new AssertionError("Waited five simulated minutes for " + what + " (seed " + seed + ")");
        }
    }

    /** Runs until the future completes, and gives its value or throws its failure. */
    public <T> T await(String what, CompletableFuture<T> future) {
        await(what, future::isDone);
        try {
            return future.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }
}
