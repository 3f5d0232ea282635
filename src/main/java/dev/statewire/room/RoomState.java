package dev.statewire.room;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.session.SignedRelease;
import dev.statewire.world.Entity;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that a room's code can see, between two inputs.
 *
 * @param nowNs the room's age
 * @param joins how many members it has had
 */
record RoomState(
        long nowNs,
        long joins,
        String worldId,
        JsonNode world,
        Map<String, JsonNode> states,
        List<SavedTimer> timers,
        List<SavedMember> members,
        @Nullable SignedRelease release) {

    /** A message or an event, with the name of its type. */
    record Typed(String type, JsonNode value) {}

    record SavedTimer(String name, long dueNs, Typed data) {}

    record SavedInput(Typed input, long arrived) {}

    /** @param number its place among the room's joins */
    record SavedMember(
            long number,
            String id,
            String name,
            boolean guest,
            @Nullable JsonNode connectMessage,
            @Nullable Entity entity,
            boolean connected,
            List<SavedInput> inputs,
            long appliedInput,
            long lateInputs) {}
}
