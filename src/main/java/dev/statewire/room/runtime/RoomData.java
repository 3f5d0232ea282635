package dev.statewire.room.runtime;

import dev.statewire.graph.Binder;
import dev.statewire.world.Worlds;
import java.util.function.Consumer;

/**
 * All that a room's code keeps.
 *
 * @param binder makes objects of what was stored
 * @param report hears of what cannot be stored or restored
 */
public record RoomData(
        RoomWorld world,
        StateRegistry states,
        Timers timers,
        UnclaimedTimers unclaimedTimers,
        Binder binder,
        Consumer<String> report) {
    /** Deletes what was restored, and is known to no code. */
    public void dropUnknown() {
        states.dropUnknown();
        unclaimedTimers.dropAll();
        binder.leftovers().clear();
        Worlds.dropUnknown(world.entities());
    }
}
