package dev.statewire.room;

import dev.statewire.graph.Binder;
import dev.statewire.graph.Graph;
import dev.statewire.graph.JsonLoss;
import dev.statewire.transport.internal.Alarm;
import dev.statewire.world.Worlds;
import dev.statewire.world.internal.ComponentType;
import dev.statewire.world.internal.Store;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * In dev mode and in tests, tries a room's data on the way that a restart would take it, so that a mistake shows on the
 * first day. It works on copies, at most once a second, and only after a change.
 */
final class DataCheck implements Store.Watcher {
    private static final long INTERVAL_NS = 1_000_000_000;

    private final RoomHost<?, ?> host;
    private final Alarm alarm;
    private boolean enabled;
    private long dueNs = Long.MIN_VALUE;

    private final ChangesInPlace inPlace;

    /** The components that are yet to be tried. */
    private final List<Object> fresh = new ArrayList<>(0);

    /** Reading back runs the application's constructors, so as a room runs it is done only for a new mix of classes. */
    private final Set<Set<Class<?>>> tried = new HashSet<>(0);

    private final Set<Class<?>> flatTypes = new HashSet<>(0);

    DataCheck(RoomHost<?, ?> host, boolean enabled) {
        this.host = host;
        this.enabled = enabled;
        this.alarm = new Alarm(host.loop, () -> run(false));
        this.inPlace = new ChangesInPlace(host.report);
        if (enabled) {
            host.world.store.watcher = this;
        }
    }

    @Override
    public void entered(ComponentType type, Object component) {
        if (!Worlds.isPrivate(component)
                && (type.hasJson() ? inPlace.entered(component) : flatTypes.add(type.javaType()))) {
            fresh.add(component);
            changed();
        }
    }

    @Override
    public void left(Object component) {
        inPlace.left(component);
    }

    void changed() {
        if (enabled) {
            alarm.ringBy(Math.max(dueNs, host.loop.nowNs()));
        }
    }

    /** Checks all, now. */
    void run() {
        run(true);
    }

    void stop() {
        run(false);
        enabled = false;
        host.world.store.watcher = null;
        alarm.cancel();
    }

    private void run(boolean thorough) {
        if (!enabled) {
            return;
        }
        dueNs = host.loop.nowNs() + INTERVAL_NS;
        inPlace.checkAll();
        boolean durable = host.served.type().durable();
        for (Object component : fresh) {
            Store store = host.world.store;
            ComponentType type = store.typeOf(component.getClass());
            if (tryRestart(component, type.layout().name(), durable, thorough) && store.travels(type)) {
                JsonLoss.of(component).ifPresent(loss -> host.report.accept("clients get JSON that " + loss));
            }
        }
        fresh.clear();
        if (durable) {
            host.states.values().forEach((name, state) -> tryRestart(state, "the state " + name, true, thorough));
            host.timers.all().forEach(timer -> tryRestart(timer.data(), "the data of a timer", true, thorough));
        }
    }

    /** Says whether it was time to read it back. */
    private boolean tryRestart(@Nullable Object value, String name, boolean durable, boolean thorough) {
        if (value == null) {
            return false;
        }
        Set<Class<?>> classes = new HashSet<>();
        List<String> problems = new ArrayList<>();
        Graph stored = Graph.of(value, name, problems::add, part -> {
            classes.add(part.getClass());
            return part;
        });
        boolean due = tried.add(classes) || thorough;
        if (durable && due) {
            Binder binder = new Binder(problem -> problems.add("a restart would find that " + problem));
            classes.forEach(binder.types()::searchBeside);
            String before = stored.digest();
            binder.bind(stored.roots().get(0), Object.class, name)
                    .map(copy -> Graph.of(copy, name, problems::add, UnaryOperator.identity()))
                    .filter(copy -> problems.isEmpty() && !copy.digest().equals(before))
                    .ifPresent(copy -> problems.add(name + " would not come back from a restart as it is."
                            + " The usual cause is a setter, or a record's constructor, that changes stored values"));
        }
        if (durable) {
            problems.forEach(host.report);
        }
        return due;
    }
}
