package dev.statewire.room.persistence;

import dev.statewire.graph.Binder;
import dev.statewire.graph.Graph;
import dev.statewire.graph.JsonLoss;
import dev.statewire.room.runtime.RoomData;
import dev.statewire.room.runtime.RoomLoop;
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

    private final RoomLoop loop;
    private final RoomData data;
    private final Store store;
    private final boolean durable;
    private final Alarm alarm;
    private long dueNs = Long.MIN_VALUE;

    private final ChangesInPlace inPlace;

    /** The components that are yet to be tried. */
    private final List<Object> fresh = new ArrayList<>(0);

    /** Reading back runs the application's constructors, so as a room runs it is done only for a new mix of classes. */
    private final Set<Set<Class<?>>> tried = new HashSet<>(0);

    private final Set<Class<?>> flatTypes = new HashSet<>(0);

    DataCheck(RoomLoop loop, RoomData data, boolean durable) {
        this.loop = loop;
        this.data = data;
        this.store = data.world().store();
        this.durable = durable;
        this.alarm = new Alarm(loop, () -> run(false));
        this.inPlace = new ChangesInPlace(data.report());
        store.watcher = this;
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
        if (!loop.hasEnded()) {
            alarm.ringBy(Math.max(dueNs, loop.nowNs()));
        }
    }

    /** Checks all, now. */
    void run() {
        if (!loop.hasEnded()) {
            run(true);
        }
    }

    void stop() {
        run(false);
        store.watcher = null;
        alarm.cancel();
    }

    private void run(boolean thorough) {
        dueNs = loop.nowNs() + INTERVAL_NS;
        inPlace.checkAll();
        for (Object component : fresh) {
            ComponentType type = store.typeOf(component.getClass());
            if (tryRestart(component, type.layout().name(), thorough) && store.travels(type)) {
                JsonLoss.of(component).ifPresent(loss -> data.report().accept("clients get JSON that " + loss));
            }
        }
        fresh.clear();
        if (durable) {
            data.states().values().forEach((name, state) -> tryRestart(state, "the state " + name, thorough));
            data.timers().all().forEach(timer -> tryRestart(timer.data(), "the data of a timer", thorough));
        }
    }

    /** Says whether it was time to read it back. */
    private boolean tryRestart(@Nullable Object value, String name, boolean thorough) {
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
            problems.forEach(data.report());
        }
        return due;
    }
}
