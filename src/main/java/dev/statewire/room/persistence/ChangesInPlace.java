package dev.statewire.room.persistence;

import dev.statewire.graph.Graph;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.function.Consumer;

/** Finds the components that are changed while they are in a world, as by adding to a list inside one. */
final class ChangesInPlace {
    private static final class Watched {
        byte[] bytes;
        int holders;

        Watched(Object component) {
            bytes = Graph.bytesOf(component);
        }
    }

    private final IdentityHashMap<Object, Watched> components = new IdentityHashMap<>(0);
    private final Consumer<String> report;

    ChangesInPlace(Consumer<String> report) {
        this.report = report;
    }

    /** Says whether it is new. */
    boolean entered(Object component) {
        return components.computeIfAbsent(component, Watched::new).holders++ == 0;
    }

    void left(Object component) {
        Watched watched = components.get(component);
        if (watched != null && --watched.holders == 0) {
            check(component, watched);
            components.remove(component);
        }
    }

    void checkAll() {
        components.forEach(this::check);
    }

    private void check(Object component, Watched watched) {
        byte[] now = Graph.bytesOf(component);
        if (!Arrays.equals(now, watched.bytes)) {
            watched.bytes = now;
            report.accept("the component " + component.getClass().getName()
                    + " was changed in place, which clients do not see and"
                    + " snapshots do not undo. Set a new component, with a copy of the collection");
        }
    }
}
