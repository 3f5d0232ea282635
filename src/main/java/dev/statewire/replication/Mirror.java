package dev.statewire.replication;

import dev.statewire.world.internal.Layout;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A client's copy of its view, as wire values, with the way back to each version that a state may start from. */
public final class Mirror {
    /** More than the server leaves unconfirmed, which it exceeds only while it hears nothing. */
    private static final int MAX_UNDO = 256;

    /** What takes the view back to {@code version} from the one that followed it. */
    private record Undo(long version, List<Delta.Change> changes) {}

    private final Map<Long, Seen> view = new TreeMap<>();
    private final Deque<Undo> undo = new ArrayDeque<>();
    private List<Layout> layouts = List.of();
    private long version;

    /** 0 while the whole view is awaited. */
    public long version() {
        return version;
    }

    /** Awaits the whole view, in this schema. */
    public void reset(List<Layout> schema) {
        layouts = schema;
        version = 0;
        undo.clear();
    }

    public List<Layout> layouts() {
        return layouts;
    }

    /**
     * Applies a later state, and gives each entity that is not as it was.
     *
     * @throws IllegalArgumentException if its base is not known, or its body cannot be right; nothing has changed then
     */
    public List<Delta.Change> apply(long next, long base, byte[] body) {
        Map<Long, @Nullable Seen> wanted = atBase(base);
        Delta.read(layouts, body, id -> wanted.containsKey(id) ? wanted.get(id) : view.get(id))
                .forEach(change -> wanted.put(change.id(), change.after()));
        List<Delta.Change> changes = new ArrayList<>();
        wanted.forEach((id, after) -> {
            Seen before = after == null ? view.remove(id) : view.put(id, after);
            if (version == 0 || !Seen.alike(before, after)) {
                changes.add(new Delta.Change(id, before, after));
            }
        });
        undo.add(new Undo(version, changes));
        undo.removeIf(step -> step.version() < Math.max(base, 1));
        if (undo.size() > MAX_UNDO) {
            undo.remove();
        }
        version = next;
        return changes;
    }

    /** The entities that were different at that version, as they were. */
    private Map<Long, @Nullable Seen> atBase(long base) {
        Map<Long, @Nullable Seen> then = new TreeMap<>();
        if (base == 0) {
            view.keySet().forEach(id -> then.put(id, null));
            return then;
        }
        long reached = version;
        for (Iterator<Undo> back = undo.descendingIterator(); reached > base && back.hasNext(); ) {
            Undo step = back.next();
            step.changes().forEach(change -> then.put(change.id(), change.before()));
            reached = step.version();
        }
        if (reached != base) {
            throw new IllegalArgumentException("a state starts from version " + base + ", which is not here");
        }
        return then;
    }

    /** The view as it is now, to be compared with the server's. */
    public Audit audit() {
        return new Audit(version, layouts, List.copyOf(view.values()));
    }
}
