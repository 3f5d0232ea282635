package dev.statewire.room;

import dev.statewire.graph.Binder;
import dev.statewire.graph.Graph;
import dev.statewire.graph.JsonLoss;
import dev.statewire.transport.internal.Alarm;
import dev.statewire.world.Worlds;
import dev.statewire.world.internal.Cell;
import dev.statewire.world.internal.ComponentType;
import dev.statewire.world.internal.Row;
import dev.statewire.world.internal.Store;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * In dev mode and in tests, tries a room's data on the way that a restart would take it, so that a mistake shows on the
 * first day. It works on copies, at most once a second, and only after a change.
 */
final class DataCheck {
    private static final long INTERVAL_NS = 1_000_000_000;

    private final RoomHost<?, ?> host;
    private final Alarm alarm;
    private boolean enabled;
    private long dueNs = Long.MIN_VALUE;

    /** Each component that could be changed in place, as it went in. Those that have left the world go at each check. */
    private final IdentityHashMap<Object, byte[]> components = new IdentityHashMap<>(0);

    /** The components that are yet to be tried. */
    private final List<Object> fresh = new ArrayList<>(0);

    /** Reading back runs the application's constructors, so as a room runs it is done only for a new mix of classes. */
    private final Set<Set<Class<?>>> tried = new HashSet<>(0);

    private final Set<Class<?>> flatTypes = new HashSet<>(0);

    DataCheck(RoomHost<?, ?> host, boolean enabled) {
        this.host = host;
        this.enabled = enabled;
        this.alarm = new Alarm(host.loop, () -> run(false));
        if (enabled) {
            host.world.store.watcher = this::watch;
        }
    }

    private void watch(ComponentType type, Object component) {
        if (!enabled || Worlds.isPrivate(component)) {
            return;
        }
        boolean isNew = type.hasJson()
                ? components.putIfAbsent(component, Graph.bytesOf(component)) == null
                : flatTypes.add(type.javaType());
        if (isNew) {
            fresh.add(component);
            changed();
        }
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
        alarm.cancel();
    }

    private void run(boolean thorough) {
        if (!enabled) {
            return;
        }
        dueNs = host.loop.nowNs() + INTERVAL_NS;
        findChangesInPlace();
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

    private void findChangesInPlace() {
        IdentityHashMap<Object, byte[]> present = new IdentityHashMap<>();
        components.replaceAll((component, before) -> {
            byte[] now = Graph.bytesOf(component);
            if (!Arrays.equals(now, before)) {
                host.report.accept("a " + component.getClass().getName() + " was changed in place, which clients do not"
                        + " see and snapshots do not undo. Set a new component, with a copy of the collection");
            }
            return now;
        });
        for (Row row : components.isEmpty() ? List.<Row>of() : host.world.store.rows()) {
            for (Cell cell : row.cells()) {
                if (cell != null && components.containsKey(cell.value())) {
                    present.put(cell.value(), components.get(cell.value()));
                }
            }
        }
        components.keySet().retainAll(present.keySet());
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
        if (durable && due && problems.isEmpty()) {
            Binder binder = new Binder(problem -> problems.add("a restart would find that " + problem));
            classes.forEach(binder.types()::searchBeside);
            String before = stored.digest();
            binder.bind(stored.roots().get(0), Object.class, name)
                    .map(copy -> Graph.of(copy, name, problems::add, UnaryOperator.identity()))
                    .filter(copy -> problems.isEmpty() && !copy.digest().equals(before))
                    .ifPresent(copy -> problems.add(name + " would not come back from a restart as it is."
                            + " A record's constructor must take its own values as they are"));
        }
        if (durable) {
            problems.forEach(host.report);
        }
        return due;
    }
}
