package dev.statewire.room.runtime;

import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.world.World;
import dev.statewire.world.Worlds;
import dev.statewire.world.internal.Store;

/**
 * Says whether a room's states and unreliable messages may go ahead of their commit. What they show may be taken back by
 * a crash, but must not then be dealt again as new. So they go ahead only as far as the store has been told that they
 * might, and never with anything from a secret stream.
 */
public final class RunAhead {
    /** So many entities can be shown before their commit. A restore after a crash leaves their ids out. */
    public static final long SPARE_IDS = 1 << 20;

    /** What a room sends ahead at all. It is stored, since the code that restores the room may differ. */
    public record Kinds(boolean states, boolean messages) {
        static final Kinds NONE = new Kinds(false, false);
    }

    private record Mark(Kinds kinds, long nextId, long secretUses) {}

    private final OutputGate gate;
    private final Timers timers;
    private final World world;
    private final Store store;
    private final boolean committedStates;
    private final boolean hasUnreliable;
    private Mark committed = new Mark(Kinds.NONE, 0, 0);

    RunAhead(Endpoint<?, ?> endpoint, OutputGate gate, Timers timers, World world, Store store) {
        this.gate = gate;
        this.timers = timers;
        this.world = world;
        this.store = store;
        this.committedStates = endpoint.hasCommittedStates();
        this.hasUnreliable = !endpoint.down().channels().stream().allMatch(Channel::isReliable);
    }

    public Kinds kinds() {
        return new Kinds(timers.tickRate() > 0 && !committedStates, hasUnreliable);
    }

    /** Also for the acknowledgements of stamped inputs. */
    public boolean allowsStates() {
        return !gate.holds() || (committed.kinds().states() && isInRange());
    }

    public boolean allowsMessages() {
        return !gate.holds() || (committed.kinds().messages() && isInRange());
    }

    private boolean isInRange() {
        return store.nextId <= committed.nextId() + SPARE_IDS && Worlds.secretUses(world) == committed.secretUses();
    }

    /** As a commit captures the room. */
    public OutputGate.Waiter capture() {
        Mark mark = new Mark(kinds(), store.nextId, Worlds.secretUses(world));
        return () -> committed = mark;
    }
}
