package dev.statewire.room.placement;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.room.Denied;
import dev.statewire.session.Reason.Code;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Phase} of each room on this server, and the only place where one changes. So for each address one thing
 * happens at a time. It does no I/O and calls nothing, and is safe for any thread.
 *
 * @param <R> a running room
 */
final class Lifecycle<R> {
    /** A room can be long in leaving, for its effects or for a store that fails, while clients keep trying. */
    private static final int MAX_WAITING_CLAIMS = 20_000;

    private final class Life {
        Phase phase = Phase.ABSENT;

        /** Null unless it is running. */
        @Nullable
        R room;

        /** Null if the store knows all. */
        @Nullable
        ParkedRoom parked;

        /** The end of the claim or the stay that is under way; null while it is at rest. */
        @Nullable
        CompletableFuture<Location> outcome;

        /** How many claims have been given that to wait for. */
        int waiting;

        void enter(Phase next) {
            if (!phase.successors().contains(next)) {
                throw new IllegalStateException("a room cannot go from " + phase + " to " + next);
            }
            phase = next;
            waiting = 0;
        }
    }

    /** Holds no room that is absent. */
    private final Map<Address, Life> lives = new LinkedHashMap<>();

    /** Those of them that are at rest, and so are parked. */
    private final Set<Address> resting = new LinkedHashSet<>();

    /** How many are past their claim, and not at rest. */
    private int started;

    private Life lifeOf(Address address) {
        Life life = lives.get(address);
        return life == null ? new Life() : life;
    }

    /** Begins a claim that will end with this outcome; or, if the room is not at rest, gives the one to wait for. */
    synchronized Optional<CompletableFuture<Location>> claim(Address address, CompletableFuture<Location> outcome) {
        Life life = lives.computeIfAbsent(address, absent -> new Life());
        if (!life.phase.isAtRest()) {
            return Optional.of(
                    life.waiting++ < MAX_WAITING_CLAIMS
                            ? requireNonNull(life.outcome)
                            : failedFuture(
                                    new Denied(Code.UNAVAILABLE, "the room is waiting for its store or its effects")));
        }
        life.enter(Phase.CLAIMING);
        resting.remove(address);
        life.outcome = outcome;
        return Optional.empty();
    }

    /** Does nothing, and gives false, if so many rooms have started and not yet left. */
    synchronized boolean start(Address address, int limit) {
        if (started >= limit) {
            return false;
        }
        lifeOf(address).enter(Phase.STARTING);
        started++;
        return true;
    }

    /** @param gone the outcome of its stay */
    synchronized void run(Address address, R room, CompletableFuture<Location> gone) {
        Life life = lifeOf(address);
        life.enter(Phase.RUNNING);
        life.room = room;
        life.parked = null;
        life.outcome = gone;
    }

    /** @param how closing, sleeping, moving or parking */
    synchronized void leave(Address address, Phase how) {
        Life life = lifeOf(address);
        life.enter(how);
        life.room = null;
    }

    /** Says what the room will rest with; null for nothing. */
    synchronized void keep(Address address, @Nullable ParkedRoom parked) {
        lifeOf(address).parked = parked;
    }

    /** Ends the claim or the stay that has this outcome. A claim that led to a stay has ended already. */
    @SuppressWarnings("ReferenceEquality") // A future stands for one claim or stay.
    synchronized void rest(Address address, CompletableFuture<Location> outcome) {
        Life life = lifeOf(address);
        if (outcome == life.outcome) {
            ParkedRoom left = life.parked;
            started -= life.phase == Phase.CLAIMING ? 0 : 1;
            life.enter(left == null ? Phase.ABSENT : Phase.PARKED);
            life.outcome = null;
            if (left == null) {
                lives.remove(address);
            } else {
                resting.add(address);
            }
        }
    }

    synchronized Phase phase(Address address) {
        return lifeOf(address).phase;
    }

    synchronized @Nullable ParkedRoom parked(Address address) {
        return lifeOf(address).parked;
    }

    synchronized Optional<R> running(Address address) {
        return Optional.ofNullable(lifeOf(address).room);
    }

    synchronized List<R> running() {
        return lives.values().stream()
                .flatMap(life -> Stream.ofNullable(life.room))
                .toList();
    }

    /** Those that are parked. */
    synchronized List<Address> resting() {
        return List.copyOf(resting);
    }

    /** One for each room that is not at rest. */
    synchronized List<CompletableFuture<Location>> underWay() {
        return lives.values().stream()
                .flatMap(life -> Stream.ofNullable(life.outcome))
                .toList();
    }
}
