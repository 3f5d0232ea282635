package dev.statewire.room.runtime;

import static java.util.Objects.requireNonNull;

import dev.statewire.graph.Binder;
import dev.statewire.graph.Graph;
import dev.statewire.graph.GraphWriter;
import dev.statewire.graph.Leftovers;
import dev.statewire.room.EffectFailed;
import dev.statewire.room.Room;
import dev.statewire.room.call.Envelope;
import dev.statewire.session.Refusal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A room's work for the outside world. Each effect is stored with the commit that follows it, and only then handled, on
 * another thread, until its handler returns or refuses. Used on the room's thread.
 */
public final class Effects {
    private static final int MAX_PENDING = 10_000;

    /** So that one room whose database is down leaves workers for the others. */
    private static final int MAX_RUNNING = 8;

    private static final long FIRST_RETRY_NS = 250_000_000;
    private static final long MAX_RETRY_NS = 60_000_000_000L;

    /**
     * Its data is the one root of its graph, so that each attempt gets a copy of its own.
     *
     * @param call in place of that, for one of the {@link OutgoingCalls}
     */
    public record Effect(String key, byte[] graph, @Nullable Envelope call) {}

    private record Attempt(Effect effect, long retryNs) {}

    private final RoomLoop loop;
    private final InputQueue inputs;
    private final OutputGate gate;
    private final RoomData data;
    private final RoomLog log;
    private final Executor workers;
    private final Metrics metrics;
    private final Map<Class<?>, Room.EffectHandler<Object>> handlers = new LinkedHashMap<>(0);
    private final TrackedMap<String, Effect> pending = new TrackedMap<>();

    /** Those of them that are stored, and whose time has come. */
    private final Queue<Attempt> ready = new ArrayDeque<>(0);

    /** Those that were restored, and that no handler takes. */
    private final List<Attempt> unclaimed = new ArrayList<>(0);

    private Runnable onIdle = () -> {};
    private Consumer<Envelope> onCallStored = call -> {};
    private long made;
    private int running;
    private boolean paused;

    Effects(
            RoomLoop loop,
            InputQueue inputs,
            OutputGate gate,
            RoomData data,
            RoomLog log,
            Executor workers,
            Metrics metrics) {
        this.loop = loop;
        this.inputs = inputs;
        this.gate = gate;
        this.data = data;
        this.log = log;
        this.workers = workers;
        this.metrics = metrics;
    }

    public void on(Class<?> type, Room.EffectHandler<Object> handler) {
        handlers.put(type, handler);
        ready.addAll(unclaimed);
        unclaimed.clear();
        loop.execute(this::startReady);
    }

    public void add(Object effect) {
        if (handlers.keySet().stream().noneMatch(type -> type.isInstance(effect))) {
            throw new IllegalArgumentException(
                    "no onEffect takes a " + effect.getClass().getName());
        }
        store(key -> {
            try (GraphWriter graph = new GraphWriter(new Leftovers(), data.report())) {
                graph.add(effect, "an effect");
                return new Effect(key, graph.toBytes(), null);
            }
        });
    }

    void addCall(Function<String, Envelope> withKey) {
        store(key -> new Effect(key, new byte[0], withKey.apply(key)));
    }

    private void store(Function<String, Effect> withKey) {
        if (loop.hasMoved()) {
            throw new IllegalStateException("the room is stored already, so onMove is too late for an effect");
        } else if (inputs.isShut()) {
            return; // A replay has the results.
        } else if (pending.size() >= MAX_PENDING) {
            throw new Refusal("the room has " + MAX_PENDING + " effects that are not done");
        }
        restore(withKey.apply(data.world().run() + "-" + ++made));
    }

    void onCallStored(Consumer<Envelope> listener) {
        onCallStored = listener;
    }

    /** It runs once the room is stored with it. */
    public void restore(Effect effect) {
        pending.put(effect.key(), effect);
        Envelope call = effect.call();
        gate.await(() -> loop.execute(
                call == null ? () -> start(new Attempt(effect, FIRST_RETRY_NS)) : () -> onCallStored.accept(call)));
    }

    private void start(Attempt attempt) {
        ready.add(attempt);
        startReady();
    }

    private void startReady() {
        while (running < MAX_RUNNING && !ready.isEmpty() && mayRun()) {
            Attempt attempt = ready.remove();
            if (pending.get(attempt.effect().key()) != null && !tryHandlers(attempt)) {
                unclaimed.add(attempt);
            }
        }
        if (isIdle()) {
            onIdle.run();
        }
    }

    private boolean mayRun() {
        loop.serves();
        return !paused && !loop.hasMoved();
    }

    private boolean tryHandlers(Attempt attempt) {
        Object root = rootOf(attempt.effect());
        Object effect = bind(root);
        if (effect == null) {
            data.report()
                    .accept("a stored effect has a " + Binder.nameOf(root)
                            + ", which no onEffect takes. It is kept; if the class was renamed, give it @FormerNames");
            return false;
        }
        Room.EffectHandler<Object> handler = requireNonNull(Handlers.forValue(handlers, effect));
        running++;
        try {
            workers.execute(() -> handle(attempt, handler, effect));
        } catch (RejectedExecutionException e) {
            loop.execute(() -> failed(attempt, e));
        }
        return true;
    }

    /** Null unless a handler takes it. */
    private @Nullable Object bind(@Nullable Object root) {
        return handlers.keySet().stream()
                .<Class<?>>map(handled -> data.binder().classOf(root, handled))
                .filter(Objects::nonNull)
                .findFirst()
                .flatMap(type -> data.binder().bind(root, type, "an effect"))
                .orElse(null);
    }

    private static @Nullable Object rootOf(Effect effect) {
        try {
            return Graph.read(effect.graph()).root(0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** On a worker. */
    private void handle(Attempt attempt, Room.EffectHandler<Object> handler, Object effect) {
        String key = attempt.effect().key();
        try {
            Object result = handler.handle(effect, key);
            loop.execute(() -> done(key, result, metrics.effectsDone));
        } catch (Refusal refusal) {
            EffectFailed failed = new EffectFailed(effect, key, String.valueOf(refusal.getMessage()));
            loop.execute(() -> {
                log.warn("the effect " + key + " was given up: " + failed.problem());
                done(key, failed, metrics.effectsGivenUp);
            });
        } catch (Throwable failure) {
            loop.execute(() -> failed(attempt, failure));
        }
    }

    private void done(String key, @Nullable Object result, LongAdder count) {
        running--;
        count.increment();
        end(key, result == null ? null : new Input.Event(result));
    }

    /** The effect goes in the same commit as all that its result does, so the room hears that once. */
    void end(String key, @Nullable Input result) {
        boolean serves = loop.serves();
        pending.remove(key);
        gate.request(0);
        if (serves && result != null) {
            inputs.addNow(result);
        }
        startReady();
    }

    private void failed(Attempt attempt, Throwable failure) {
        running--;
        metrics.effectsRetried.increment();
        log.error("the effect " + attempt.effect().key() + " failed, and will be tried again", failure);
        loop.schedule(
                attempt.retryNs(),
                () -> start(new Attempt(attempt.effect(), Math.min(MAX_RETRY_NS, 2 * attempt.retryNs()))));
        startReady();
    }

    /** By key, all that are not done. */
    public TrackedMap<String, Effect> pending() {
        return pending;
    }

    /** Whether none is left that a handler takes. */
    public boolean isIdle() {
        return pending.size() == unclaimed.size();
    }

    /** Runs the task each time that it is found so. */
    public void whenIdle(Runnable task) {
        onIdle = task;
    }

    /** Begins no more attempts, and says whether any is still running. */
    public boolean pause() {
        paused = true;
        return running > 0;
    }

    public void dropUnclaimed() {
        pending.values().stream()
                .filter(effect -> effect.call() == null && bind(rootOf(effect)) == null)
                .forEach(effect -> pending.remove(effect.key()));
        unclaimed.clear();
    }
}
