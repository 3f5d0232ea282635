package dev.statewire.room;

import static java.util.Objects.requireNonNull;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.Clash;
import dev.statewire.internal.Internal;
import dev.statewire.internal.LogThrottle;
import dev.statewire.internal.NotStored;
import dev.statewire.internal.StateHooks;
import dev.statewire.internal.Workers;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.room.admission.AccessControl;
import dev.statewire.room.admission.Admission;
import dev.statewire.room.admission.CodeGuesses;
import dev.statewire.room.admission.JoinRouter;
import dev.statewire.room.admission.LinkAccounts;
import dev.statewire.room.admission.Relays;
import dev.statewire.room.admission.TokenChecks;
import dev.statewire.room.admission.TokenSource;
import dev.statewire.room.call.Envelope;
import dev.statewire.room.call.Reply;
import dev.statewire.room.connection.EndedSessions;
import dev.statewire.room.placement.CallRouter;
import dev.statewire.room.placement.HostedRoom;
import dev.statewire.room.placement.Inspection;
import dev.statewire.room.placement.Misfits;
import dev.statewire.room.placement.Placement;
import dev.statewire.room.placement.RoomDirectory;
import dev.statewire.room.placement.RoomFactory;
import dev.statewire.room.placement.StoreHealth;
import dev.statewire.room.placement.StoreSecret;
import dev.statewire.room.placement.Whereabouts;
import dev.statewire.room.quota.Quotas;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.room.runtime.RoomLog;
import dev.statewire.session.SignedRelease;
import dev.statewire.session.internal.SessionLimits;
import dev.statewire.store.LocalStore;
import dev.statewire.store.RoomStore;
import dev.statewire.store.SoleOwner;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import dev.statewire.transport.Transport;
import dev.statewire.transport.internal.NettyLoop;
import dev.statewire.transport.internal.Strangers;
import java.net.SocketAddress;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Hosts rooms, for clients on any of its transports. In Quarkus it is a bean, built from the settings; a plain program
 * builds its own. Safe for any thread.
 */
@NotStored
public final class RoomServer {
    /** Whether clients are let in. */
    public enum State {
        /** Before {@link RoomServer#start}, or after a stop has completed. */
        STOPPED,
        RUNNING,
        /** Its rooms are being saved or closed. It cannot be started until that is done. */
        STOPPING
    }

    private final ByteBudget budget;
    private final LinkLimits linkLimits;
    private final List<Transport> transports;
    private final Map<String, RoomDefinition> definitions = new LinkedHashMap<>();
    private final Map<String, Counters> counters = new HashMap<>();
    private final Relays relays = new Relays();
    private final StoreHealth storeHealth = new StoreHealth();
    private final Misfits misfits;
    private final Quotas quotas;
    private final LinkAccounts accounts;
    private final Placement placement;
    private final AccessControl access;
    private final Admission admission;
    private final CallRouter calls;
    private final RoomDirectory directory;
    private final Backend backend;
    private final Inspection inspection;
    /** Null unless guests are let in. */
    private final @Nullable Guests guests;

    private final List<Consumer<State>> listeners = new CopyOnWriteArrayList<>();
    private volatile State state = State.STOPPED;

    /** Completes when the rooms have left, in the stop that is under way or the last one. */
    private CompletableFuture<Void> drained = CompletableFuture.allOf();

    /** That stop. */
    private CompletableFuture<Void> stopped = CompletableFuture.allOf();

    private RoomServer(Builder builder) {
        Limits limits = builder.limits;
        budget = new ByteBudget(limits.serverBufferBytes());
        linkLimits = new LinkLimits(SessionLimits.payloadBytes(limits.maxMessageBytes()), limits.idleTimeout(), budget);
        transports = List.copyOf(builder.transports);
        for (Queue<RoomType<?, ?>> types = new ArrayDeque<>(builder.types); !types.isEmpty(); ) {
            RoomType<?, ?> type = types.remove();
            String name = type.endpoint().name();
            RoomDefinition definition = RoomDefinition.of(
                    type, limits, builder.clock, Objects.requireNonNullElse(builder.dataCheck, logged -> {}));
            RoomDefinition namesake = definitions.put(name, definition);
            if (namesake != null) {
                throw new IllegalArgumentException(
                        "two room types serve " + name + ": " + Clash.of(namesake.origin(), definition.origin()));
            }
            counters.put(name, new Counters(definition.metrics()));
            types.addAll(definition.companions());
        }
        RandomGenerator random = builder.random;
        quotas = new Quotas(limits, builder.clock, builder.store::usage);
        accounts = new LinkAccounts(limits, this::connections, quotas, budget);
        EndedSessions ended = new EndedSessions();
        Whereabouts whereabouts = new Whereabouts();
        misfits = new Misfits(builder.onMisfit);
        RoomFactory rooms = new RoomFactory(
                builder.loops,
                builder.clock,
                builder.workers,
                this::send,
                random,
                budget,
                quotas,
                ended,
                whereabouts,
                storeHealth,
                misfits,
                builder.checkpointInterval,
                builder.dataCheck != null);
        placement = new Placement(definitions, rooms, builder.store, relays::close, this::receive);
        calls = new CallRouter(placement, definitions, builder.loops);
        directory = new RoomDirectory(placement, whereabouts, builder.store, definitions, calls);
        inspection = new Inspection(placement, definitions, builder.store, limits);
        StoreSecret secret = new StoreSecret(builder.store, random);
        backend = new Backend(definitions, directory, secret, limits.maxMessageBytes(), random);
        guests = builder.guestRooms == null ? null : new Guests(secret, builder.guestRooms, random);
        access = new AccessControl(
                guests == null ? builder.authenticator : guests.beside(builder.authenticator),
                definitions,
                new LogThrottle(RoomLog.LOG, builder.clock),
                new TokenChecks());
        JoinRouter router =
                new JoinRouter(placement, secret, new CodeGuesses(builder.clock), relays, ended, linkLimits, random);
        admission =
                new Admission(limits, accounts, access, router, new LogThrottle(RoomLog.LOG, builder.clock), random);
    }

    private CompletableFuture<Reply> send(Envelope call) {
        return directory.send(call);
    }

    private CompletableFuture<byte[]> receive(byte[] call) {
        return calls.receive(call);
    }

    /** Begins a server that admits whom the authenticator does; {@link Authenticator#none} admits everyone. */
    public static Builder builder(Authenticator authenticator) {
        return new Builder(authenticator);
    }

    /**
     * Lets clients in. It can follow a {@link #stop} that has completed.
     *
     * @throws IllegalStateException while it is stopping
     */
    public synchronized RoomServer start() {
        if (state == State.STOPPING) {
            throw new IllegalStateException("wait for stop() to complete");
        } else if (state == State.STOPPED) {
            placement.start();
            transports.forEach(transport -> transport.start(linkLimits, admission::accept));
            enter(State.RUNNING);
        }
        return this;
    }

    /** Saves and hands over every room, or closes it if it is not saved. Clients are told, and keep trying. */
    public synchronized CompletableFuture<Void> stop() {
        if (state == State.RUNNING) {
            enter(State.STOPPING);
            drained = placement.drain();
            stopped = drained.thenRun(relays::closeAll)
                    .thenCompose(drained -> placement.stop())
                    .whenComplete((closed, failure) -> {
                        transports.forEach(Transport::stop);
                        enter(State.STOPPED);
                    });
        }
        return stopped.copy();
    }

    /** Has a stop go on without the rooms that have not left, and so let go of the store. They are then as after a crash. */
    @Internal
    public synchronized void abandonRooms() {
        drained.complete(null);
    }

    private synchronized void enter(State next) {
        state = next;
        for (Consumer<State> listener : listeners) {
            try {
                listener.accept(next);
            } catch (RuntimeException | Error e) {
                RoomLog.LOG.log(System.Logger.Level.ERROR, "A listener of the server's state failed", e);
            }
        }
    }

    public State state() {
        return state;
    }

    /** Hears of each state as it is entered. It must not block. */
    public void onState(Consumer<State> listener) {
        listeners.add(listener);
    }

    /** Runs the hook each time this state is entered. */
    public void onEnter(State wanted, Runnable hook) {
        onState(StateHooks.onEnter(wanted, hook));
    }

    /** Runs the hook each time this state is left. */
    public synchronized void onExit(State wanted, Runnable hook) {
        onState(StateHooks.onExit(wanted, state, hook));
    }

    /** Gives a release to every room, at its next tick boundary, and so to every client. */
    public void publish(SignedRelease release) {
        placement.publish(ReleaseFrame.of(release));
    }

    /**
     * Makes a room, unless it exists, and keeps it until it is closed. Gives nothing if another server of the cluster
     * runs it. Fails if the server is stopped, is at its limit of rooms, or cannot reach its store.
     */
    public CompletableFuture<Optional<RoomHandle>> open(Endpoint<?, ?> endpoint, String name) {
        return placement
                .pin(definitionOf(endpoint), new Address(endpoint.name(), name))
                .thenApply(room -> room.map(HostedRoom::handle));
    }

    /**
     * Runs a room that {@linkplain RoomType#keepAsleep sleeps}, and keeps it awake for some seconds at least. Gives nothing if
     * there is no such room, or another server of the cluster runs it. Fails as {@link #open} does.
     */
    public CompletableFuture<Optional<RoomHandle>> wake(Endpoint<?, ?> endpoint, String name) {
        return placement
                .wake(definitionOf(endpoint), new Address(endpoint.name(), name))
                .thenApply(room -> room.map(HostedRoom::handle));
    }

    /** Calls, makes and lists rooms, and sends to players, on any server of the cluster. */
    public Backend backend() {
        return backend;
    }

    /** Empty unless the server {@linkplain Builder#guests lets guests in}. */
    public Optional<Guests> guests() {
        return Optional.ofNullable(guests);
    }

    /** Why the store does not take the rooms' writes, so that their answers wait; empty while it does. */
    public Optional<String> storeProblem() {
        return storeHealth.problem();
    }

    /** How many writes wait because of that. */
    @Internal
    public int stuckWrites() {
        return storeHealth.stuckWrites();
    }

    /** Checks a token for an address, as a join would. Gives its identity, or fails with a {@link Denied}. */
    @Internal
    public CompletableFuture<Identity> authorize(
            @Nullable String token, Address address, @Nullable SocketAddress peer) {
        return access.authenticate(token, TokenSource.machine(peer)).thenCompose(identity -> {
            try {
                access.authorize(identity, address);
                return CompletableFuture.completedFuture(identity);
            } catch (Denied e) {
                return CompletableFuture.failedFuture(e);
            }
        });
    }

    /** The room, if it runs on this server. */
    public Optional<RoomHandle> find(Endpoint<?, ?> endpoint, String name) {
        return find(new Address(endpoint.name(), name));
    }

    /** The room at this address, if it runs on this server. */
    public Optional<RoomHandle> find(Address address) {
        return placement.running(address).map(HostedRoom::handle);
    }

    /** Those that run on this server. */
    public List<RoomHandle> rooms() {
        return placement.rooms().stream().map(HostedRoom::handle).toList();
    }

    public List<Endpoint<?, ?>> endpoints() {
        return definitions.values().stream()
                .<Endpoint<?, ?>>map(RoomDefinition::endpoint)
                .toList();
    }

    /** Whether that endpoint's rooms are {@linkplain RoomType#durable durable}; false if it is not served. */
    @Internal
    public boolean isDurable(Address address) {
        RoomDefinition definition = definitions.get(address.endpoint());
        return definition != null && definition.type().durable();
    }

    /** The endpoint's live counters. Throws {@link IllegalArgumentException} if it is not served. */
    public Counters counters(Endpoint<?, ?> endpoint) {
        return requireNonNull(counters.get(definitionOf(endpoint).endpoint().name()));
    }

    private RoomDefinition definitionOf(Endpoint<?, ?> endpoint) {
        RoomDefinition definition = definitions.get(endpoint.name());
        if (definition == null) {
            throw new IllegalArgumentException("no room type serves " + endpoint.name());
        }
        return definition;
    }

    /** Completes when each room has had {@linkplain Builder#checkData its data checked} as it is now. */
    @Internal
    public CompletableFuture<Void> checkData() {
        return CompletableFuture.allOf(
                placement.rooms().stream().map(HostedRoom::checkData).toArray(CompletableFuture<?>[]::new));
    }

    /** Empty unless the server {@linkplain Builder#holdMisfits holds them}. */
    @Internal
    public List<Misfits.Misfit> misfits() {
        return misfits.all();
    }

    /** Ends a room that runs here, or is held as a misfit. Its clients join again as new members. False if there is none. */
    @Internal
    public CompletableFuture<Boolean> reset(Address address) {
        return placement.reset(address);
    }

    /** The open links, on all transports. */
    public int connections() {
        return transports.stream().mapToInt(Transport::count).sum();
    }

    /** What is held against {@link Limits#serverBufferBytes}. */
    public long bufferedBytes() {
        return budget.used();
    }

    /** What is counted against {@link Limits#roomMemoryBytes}. */
    public long roomMemoryBytes() {
        return quotas.memory().used();
    }

    @Internal
    public Quotas quotas() {
        return quotas;
    }

    @Internal
    public Inspection inspection() {
        return inspection;
    }

    /** The budget for connections that have shown no token. */
    @Internal
    public Strangers strangers() {
        return accounts.strangers();
    }

    /** Collects the parts of a server. */
    public static final class Builder {
        private final Authenticator authenticator;
        private final List<RoomType<?, ?>> types = new ArrayList<>();
        private final List<Transport> transports = new ArrayList<>();
        private Limits limits = Limits.DEFAULT;
        private RoomStore store = new SoleOwner();
        private Duration checkpointInterval = Duration.ofSeconds(1);
        private Supplier<Loop> loops = NettyLoop::shared;
        private InstantSource clock = InstantSource.system();
        private Executor workers = Workers.BOUNDED;
        private RandomGenerator random = new SecureRandom();

        private @Nullable Consumer<String> dataCheck;
        private @Nullable Consumer<Misfits.Misfit> onMisfit;
        private @Nullable List<String> guestRooms;

        private Builder(Authenticator authenticator) {
            this.authenticator = authenticator;
        }

        /** Adds a type to serve. {@link #build} throws if two have endpoints of the same name. */
        public Builder room(RoomType<?, ?> type) {
            types.add(type);
            return this;
        }

        /** Adds a transport, which starts and stops with the server. There is none unless one is added. */
        public Builder transport(Transport transport) {
            transports.add(transport);
            return this;
        }

        /**
         * Lets {@link Guests} in, beside those whom the authenticator admits.
         *
         * @param rooms as in an {@link Identity}
         */
        public Builder guests(List<String> rooms) {
            guestRooms = List.copyOf(rooms);
            return this;
        }

        /** Replaces {@link Limits#DEFAULT}. */
        public Builder limits(Limits limits) {
            this.limits = limits;
            return this;
        }

        /**
         * Saves the rooms in this directory, and takes up those that are there at each start. Unless this is called, rooms
         * end with the server.
         *
         * @param abandonAfter how long the room of an endpoint that is no longer served is kept
         */
        public Builder saveIn(Path directory, Duration abandonAfter) {
            return store(LocalStore.in(directory, abandonAfter));
        }

        /** Where rooms live and are saved; nowhere unless set. */
        @Internal
        public Builder store(RoomStore store) {
            this.store = store;
            return this;
        }

        /** How long a change that nobody waits for stays unsaved, and the least time between two checkpoints; a second unless set. */
        public Builder checkpointInterval(Duration interval) {
            this.checkpointInterval = interval;
            return this;
        }

        /** Has rooms try what they hold on a restart as they run. What it finds is logged, and the listener hears it too. */
        @Internal
        public Builder checkData(Consumer<String> listener) {
            this.dataCheck = listener;
            return this;
        }

        /** Keeps a stored room that cannot be loaded for other code to try, where it would be set aside. The listener hears of it. */
        @Internal
        public Builder holdMisfits(Consumer<Misfits.Misfit> listener) {
            this.onMisfit = listener;
            return this;
        }

        /** Gives the thread for each new room. */
        @Internal
        public Builder loops(Supplier<Loop> loops) {
            this.loops = loops;
            return this;
        }

        /** The wall clock, for alarms. */
        @Internal
        public Builder clock(InstantSource clock) {
            this.clock = clock;
            return this;
        }

        /** Runs what rooms {@linkplain Room#offload offload}, and their {@linkplain Room#effect effects}. */
        public Builder workers(Executor workers) {
            this.workers = workers;
            return this;
        }

        /** The source of secrets and names. Only a simulation should replace it. */
        @Internal
        public Builder random(RandomGenerator random) {
            this.random = random;
            return this;
        }

        /** A server that is not yet started. */
        public RoomServer build() {
            return new RoomServer(this);
        }
    }
}
