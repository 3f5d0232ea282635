package dev.statewire.room.runtime;

import dev.statewire.graph.Binder;
import dev.statewire.room.EffectFailed;
import dev.statewire.room.NoShow;
import dev.statewire.room.WorkFailed;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The timers that a room was restored with, until it has a handler for their data. Those with none do not ring. */
public final class UnclaimedTimers {
    /** One timer, whose data is a root of the checkpoint's graph. */
    public record Timer(
            String name,
            long dueNs,
            @Nullable Instant at,
            @Nullable Object root) {}

    private final Binder binder;
    private final Set<Class<?>> handled;
    private final Timers running;
    private final Consumer<String> report;
    private final TrackedMap<String, Timer> waiting = new TrackedMap<>();

    /** @param handled the types of event that the room has handlers for, now and later */
    UnclaimedTimers(Binder binder, Set<Class<?>> handled, Timers running, Consumer<String> report) {
        this.binder = binder;
        this.handled = handled;
        this.running = running;
        this.report = report;
    }

    public void restore(List<Timer> timers) {
        timers.stream()
                .filter(timer -> !Binder.wasSkipped(timer.root()))
                .forEach(timer -> waiting.put(timer.name(), timer));
        claim();
        waiting.values()
                .forEach(
                        timer -> report.accept(
                                "a stored timer has a " + Binder.nameOf(timer.root())
                                        + ", which no onEvent takes. It is kept, and does not ring; if the class was renamed, give it @FormerNames"));
    }

    /** Starts those whose data the room now handles. */
    public void claim() {
        for (Timer timer : waiting.values()) {
            event(timer.root()).ifPresent(data -> {
                waiting.remove(timer.name());
                running.set(timer.name(), timer.dueNs(), timer.at(), data);
            });
        }
    }

    /** A stored event, as a type that the room handles. */
    public Optional<?> event(@Nullable Object root) {
        return Stream.concat(handled.stream(), Stream.of(WorkFailed.class, EffectFailed.class, NoShow.class))
                .<Class<?>>map(type -> binder.classOf(root, type))
                .filter(Objects::nonNull)
                .findFirst()
                .flatMap(type -> binder.bind(root, type, "the data of a timer"));
    }

    public TrackedMap<String, Timer> byName() {
        return waiting;
    }

    /** Whether there was one of this name. */
    public boolean drop(String name) {
        return waiting.remove(name) != null;
    }

    void dropAll() {
        waiting.clear();
    }
}
