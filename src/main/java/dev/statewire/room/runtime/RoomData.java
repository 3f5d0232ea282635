package dev.statewire.room.runtime;

import dev.statewire.graph.Binder;
import dev.statewire.world.Worlds;
import java.util.List;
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
    /** All but what its world counts row by row. */
    List<Object> ownObjects() {
        return List.of(
                states.values().values(),
                states.unclaimed().values(),
                timers.all(),
                world.store().uncounted());
    }

    /** Deletes what was restored, and is known to no code. */
    public void dropUnknown() {
        states.dropUnknown();
        unclaimedTimers.dropAll();
        binder.leftovers().clear();
        Worlds.dropUnknown(world.entities());
    }
}
