package dev.statewire.room.persistence;

import dev.statewire.room.runtime.StateRegistry;
import dev.statewire.session.SignedRelease;
import dev.statewire.world.Entity;
import dev.statewire.world.internal.SavedWorld;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a room's code can see, between two inputs. Each {@code root} is a place among the roots of its graph.
 *
 * @param nowNs the room's age
 * @param joins how many members it has had
 * @param graph the application's own objects
 */
record RoomImage(
        long nowNs,
        long joins,
        String worldId,
        SavedWorld world,
        List<StateRegistry.SavedState> states,
        List<SavedTimer> timers,
        List<SavedMember> members,
        @Nullable SignedRelease release,
        byte[] graph) {
    record SavedTimer(String name, long dueNs, int root) {}

    /** @param due null if it was not stored */
    record SavedInput(
            String type, int root, long arrived, @Nullable Long due) {}

    /**
     * @param number its place among the room's joins
     * @param connectRoot of its connect message, which may be null
     */
    record SavedMember(
            long number,
            String id,
            String name,
            boolean guest,
            int connectRoot,
            @Nullable Entity entity,
            boolean connected,
            List<SavedInput> inputs,
            long appliedInput,
            long appliedArrived,
            long lateInputs,
            long outOfStepUntil) {}
}
