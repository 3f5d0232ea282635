package dev.statewire.room.persistence;

import dev.statewire.graph.Identities;
import dev.statewire.room.runtime.StateRegistry;
import dev.statewire.room.runtime.UnclaimedTimers;
import dev.statewire.session.SignedRelease;
import dev.statewire.world.Entity;
import dev.statewire.world.internal.SavedWorld;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a room's code can see, between two inputs. Each {@code root} is a place among the roots of its graph.
 *
 * @param nowNs the room's age
 * @param instant the wall-clock time then; null if it was not stored
 * @param joins how many members it has had
 * @param graph the application's own objects
 * @param names that {@link Identities} has given the objects of the graph; null if no commit can follow
 * @param sectionBytes with {@code sectionRoots}, how much of the graph is its {@link StateSection}
 */
record RoomImage(
        long nowNs,
        @Nullable Instant instant,
        long joins,
        String worldId,
        SavedWorld world,
        List<StateRegistry.SavedState> states,
        List<SavedTimer> timers,
        List<SavedMember> members,
        @Nullable SignedRelease release,
        byte[] graph,
        long @Nullable [] names,
        int sectionBytes,
        int sectionRoots) {
    /** @param at null unless it is an alarm */
    record SavedTimer(String name, long dueNs, @Nullable Instant at, int root) {
        static SavedTimer of(UnclaimedTimers.Timer timer, int root) {
            return new SavedTimer(timer.name(), timer.dueNs(), timer.at(), root);
        }

        SavedTimer withRoot(int other) {
            return new SavedTimer(name, dueNs, at, other);
        }
    }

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
            long outOfStepUntil,
            boolean spectator,
            boolean greeted) {
        SavedMember withRoots(int connect, List<SavedInput> waiting) {
            return new SavedMember(
                    number,
                    id,
                    name,
                    guest,
                    connect,
                    entity,
                    connected,
                    waiting,
                    appliedInput,
                    appliedArrived,
                    lateInputs,
                    outOfStepUntil,
                    spectator,
                    greeted);
        }
    }
}
