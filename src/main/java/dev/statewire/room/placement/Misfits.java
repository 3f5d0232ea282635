package dev.statewire.room.placement;

import static java.util.Objects.requireNonNull;

import dev.statewire.endpoint.Address;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * For dev mode, the stored rooms that today's code does not fit. One that cannot be loaded at all is held in its store, so
 * that the next edit can mend it; a server in production sets it aside. Safe for any thread.
 */
public final class Misfits {
    private static final int MAX_PROBLEMS = 10;

    /** One such room. Unless it is {@code held}, it runs without what the problems name. */
    public record Misfit(Address room, boolean held, List<String> problems) {}

    /** Null in production. */
    private final @Nullable Consumer<Misfit> listener;

    private final Map<Address, Misfit> known = new ConcurrentHashMap<>();

    /** Those that were held, and are to be deleted. */
    private final Set<Address> dropped = ConcurrentHashMap.newKeySet();

    public Misfits(@Nullable Consumer<Misfit> listener) {
        this.listener = listener;
    }

    public List<Misfit> all() {
        return known.values().stream()
                .sorted(Comparator.comparing(misfit -> misfit.room().toString()))
                .toList();
    }

    boolean areHeld() {
        return listener != null;
    }

    /** A room runs again, until it has {@code left}. */
    void restored(Address room, Collection<String> problems, CompletableFuture<?> left) {
        known.remove(room);
        dropped.remove(room);
        if (areHeld() && !problems.isEmpty()) {
            Misfit misfit = new Misfit(
                    room, false, problems.stream().limit(MAX_PROBLEMS).toList());
            add(misfit);
            var unused = left.thenRun(() -> known.remove(room, misfit));
        }
    }

    /** Gives false for a room that has been {@linkplain #drop dropped}. */
    boolean hold(Address room, String problem) {
        if (dropped.remove(room)) {
            return false;
        }
        add(new Misfit(room, true, List.of(problem)));
        return true;
    }

    private void add(Misfit misfit) {
        if (known.put(misfit.room(), misfit) == null) {
            requireNonNull(listener).accept(misfit);
        }
    }

    /** Holds a room no longer. Gives false if it was not held. */
    boolean drop(Address room) {
        Misfit misfit = known.get(room);
        return misfit != null && misfit.held() && known.remove(room, misfit) && dropped.add(room);
    }
}
