package dev.statewire.room.runtime;

import dev.statewire.graph.Binder;
import dev.statewire.graph.Graph;
import dev.statewire.graph.GraphWriter;
import dev.statewire.graph.Types;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The data that a room has declared, by its class's name, and what was stored and has not been asked for. */
public final class StateRegistry {
    private static final String UNREADABLE = " (unreadable)";

    /**
     * One state.
     *
     * @param inSetUp whether set-up asks for it, so that it is missed when set-up no longer does
     * @param untouched whether it was made in place of one that is kept, and is still as it was made
     */
    private record State(@Nullable Object value, boolean inSetUp, Predicate<@Nullable Object> untouched) {
        boolean isUntouched() {
            return untouched.test(value);
        }
    }

    /** One state, with its flags, and its place among the roots of a graph. */
    public record SavedState(String type, int root, boolean inSetUp, boolean untouched) {}

    private final Binder binder;
    private final Consumer<String> report;
    private final Map<String, State> live = new TreeMap<>();

    /** Each value is a root of the checkpoint's graph. */
    private final Map<String, State> unclaimed = new TreeMap<>();

    private boolean inSetUp = true;

    StateRegistry(Binder binder, Consumer<String> report) {
        this.binder = binder;
        this.report = report;
    }

    @SuppressWarnings("NullAway") // It is null only if initial gave null.
    public <S> S get(Class<S> type, Supplier<S> initial) {
        State state = live.get(type.getName());
        if (state == null) {
            binder.types().searchBeside(initial.getClass());
            state = claim(type, initial);
            live.put(type.getName(), state);
        }
        return type.cast(state.value());
    }

    /** From the best stored state that can be read as this type; or else a new one. */
    private <S> State claim(Class<S> type, Supplier<S> initial) {
        List<String> candidates = unclaimed.keySet().stream()
                .filter(name -> isOf(type, name.replace(UNREADABLE, "")) || isOf(type, name))
                .sorted(Comparator.comparing((String name) -> stored(name).isUntouched())
                        .thenComparing(name -> !name.equals(type.getName())))
                .toList();
        for (String name : candidates) {
            State stored = Objects.requireNonNull(unclaimed.remove(name));
            Optional<S> value = binder.bind(stored.value(), type, "the state " + name, initial);
            if (value.isPresent()) {
                boolean untouched = stored.isUntouched();
                candidates.forEach(
                        other -> unclaimed.computeIfPresent(other, (same, rest) -> rest.isUntouched() ? null : rest));
                return made(value.get(), untouched);
            }
            keep(name, stored);
        }
        return made(initial.get(), true);
    }

    private State stored(String name) {
        return Objects.requireNonNull(unclaimed.get(name));
    }

    private static boolean isOf(Class<?> type, String name) {
        return name.equals(type.getName()) || Types.wasNamed(type, name);
    }

    private State made(@Nullable Object value, boolean untouched) {
        return new State(value, inSetUp, untouched && !unclaimed.isEmpty() ? Graph.unchanged(value) : now -> false);
    }

    /** Under a name that no live state has. */
    private void keep(String name, State stored) {
        if (stored.value() != null && !Binder.wasSkipped(stored.value())) {
            String aside = name.endsWith(UNREADABLE) ? name : name + UNREADABLE;
            while (unclaimed.putIfAbsent(aside, stored) != null) {
                aside += UNREADABLE;
            }
        }
    }

    void setUpEnded() {
        inSetUp = false;
    }

    /** By its class's name. */
    public Map<String, @Nullable Object> values() {
        Map<String, @Nullable Object> values = new TreeMap<>();
        live.forEach((name, state) -> values.put(name, state.value()));
        return values;
    }

    /** Those that have not been asked for, as their roots. */
    public Map<String, @Nullable Object> unclaimed() {
        Map<String, @Nullable Object> roots = new TreeMap<>();
        unclaimed.forEach((name, state) -> roots.put(name, state.value()));
        return roots;
    }

    public List<SavedState> save(GraphWriter graph) {
        List<SavedState> saved = new ArrayList<>();
        for (Map<String, State> states : List.of(live, unclaimed)) {
            states.forEach((name, state) -> saved.add(new SavedState(
                    name, graph.add(state.value(), "the state " + name), state.inSetUp(), state.isUntouched())));
        }
        return saved;
    }

    /** Before set-up, which then gets these in place of its initial values. */
    public void restore(List<SavedState> saved, Graph graph) throws IOException {
        for (SavedState state : saved) {
            unclaimed.put(state.type(), new State(graph.root(state.root()), state.inSetUp(), any -> state.untouched()));
        }
    }

    public void reportUnclaimed() {
        unclaimed.keySet().stream()
                .filter(this::isUnknown)
                .forEach(name -> report.accept("the stored state " + name + " was not asked for. It is kept;"
                        + " if its class was renamed, give that @FormerNames before the room changes its new state"));
    }

    /** One that a handler asks for may be asked for yet. */
    private boolean isUnknown(String name) {
        return stored(name).inSetUp() || binder.types().load(name) == null;
    }

    /** Not one whose class is still there, which a handler may yet ask for. */
    void dropUnknown() {
        unclaimed.keySet().removeIf(name -> binder.types().load(name) == null);
    }
}
