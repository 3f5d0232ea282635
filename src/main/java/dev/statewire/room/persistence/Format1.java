package dev.statewire.room.persistence;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.SerializationFeature;
import dev.statewire.graph.GraphWriter;
import dev.statewire.graph.Leftovers;
import dev.statewire.graph.Node;
import dev.statewire.internal.Json;
import dev.statewire.internal.Sha256;
import dev.statewire.room.connection.SavedSession;
import dev.statewire.room.persistence.RoomImage.SavedInput;
import dev.statewire.room.persistence.RoomImage.SavedMember;
import dev.statewire.room.persistence.RoomImage.SavedTimer;
import dev.statewire.room.runtime.Mailbox;
import dev.statewire.room.runtime.Members;
import dev.statewire.room.runtime.RoomData;
import dev.statewire.room.runtime.StateRegistry.SavedState;
import dev.statewire.session.SignedRelease;
import dev.statewire.session.internal.FrameTable;
import dev.statewire.world.Entity;
import dev.statewire.world.WorldFormat1;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Checkpoints and recordings of format 1, which held the application's objects as Jackson writes them. */
final class Format1 {
    record Room(
            long epoch,
            State room,
            @Nullable String release,
            boolean open,
            boolean pinned,
            List<Members.Rollback> setbacks,
            Map<String, SavedSession> sessions,
            List<FrameTable.Frame> frames,
            List<Mailbox.Work> work) {
        CheckpointBody.Format2 migrate() throws IOException {
            Map<Long, SavedSession> byNumber = new HashMap<>();
            room.members().stream()
                    .filter(member -> sessions.containsKey(member.id()))
                    .forEach(member -> byNumber.put(member.number(), sessions.get(member.id())));
            return new CheckpointBody.Format2(
                    epoch, room.migrate(), release, open, pinned, setbacks, byNumber, frames, work);
        }
    }

    record State(
            long nowNs,
            long joins,
            String worldId,
            JsonNode world,
            Map<String, JsonNode> states,
            List<Timer> timers,
            List<Member> members,
            @Nullable SignedRelease release) {
        RoomImage migrate() throws IOException {
            try (GraphWriter graph = newGraph()) {
                List<SavedState> saved = new ArrayList<>();
                states.forEach((type, json) -> saved.add(new SavedState(type, add(graph, type, json), true, false)));
                return new RoomImage(
                        nowNs,
                        null,
                        joins,
                        worldId,
                        WorldFormat1.migrate(world, graph),
                        saved,
                        timers.stream()
                                .map(timer -> new SavedTimer(
                                        timer.name(),
                                        timer.dueNs(),
                                        null,
                                        timer.data().addTo(graph)))
                                .toList(),
                        members.stream().map(member -> member.migrate(graph)).toList(),
                        release,
                        graph.toBytes(),
                        null,
                        0,
                        0);
            }
        }
    }

    /** A message or an event, with the name of its type. */
    record Typed(String type, JsonNode value) {
        int addTo(GraphWriter graph) {
            return add(graph, type, value);
        }
    }

    record Timer(String name, long dueNs, Typed data) {}

    record Input(Typed input, long arrived) {}

    record Member(
            long number,
            String id,
            String name,
            boolean guest,
            @Nullable JsonNode connectMessage,
            @Nullable Entity entity,
            boolean connected,
            List<Input> inputs,
            long appliedInput,
            long lateInputs) {
        SavedMember migrate(GraphWriter graph) {
            return new SavedMember(
                    number,
                    id,
                    name,
                    guest,
                    add(graph, "connect message", connectMessage),
                    entity,
                    connected,
                    inputs.stream()
                            .map(next -> new SavedInput(
                                    next.input().type(), next.input().addTo(graph), next.arrived(), null))
                            .toList(),
                    appliedInput,
                    0,
                    lateInputs,
                    0,
                    false,
                    false);
        }
    }

    private Format1() {}

    /** One input of a recording. */
    static RecordingFile.Entry migrate(RecordingFile.Entry old) throws IOException {
        try (GraphWriter graph = newGraph()) {
            Object data = old.data();
            if (data != null && old.kind().equals("join")) {
                data = Json.mapper().treeToValue(old.data(), Member.class).migrate(graph);
            } else if (data != null
                    && Set.of("message", "event", "unknown", "not_sent").contains(old.kind())) {
                Typed typed = Json.mapper().treeToValue(old.data(), Typed.class);
                typed.addTo(graph);
                data = typed.type();
            }
            return new RecordingFile.Entry(
                    old.atNs(),
                    old.kind(),
                    old.member(),
                    old.request(),
                    old.text(),
                    Json.mapper().valueToTree(data),
                    graph.toBytes());
        }
    }

    private static GraphWriter newGraph() {
        return new GraphWriter(new Leftovers(), jsonCanAlwaysBeStored -> {});
    }

    private static int add(GraphWriter graph, String type, @Nullable JsonNode json) {
        return graph.add(json == null || json.isNull() ? null : Node.ofJson(type, json), type);
    }

    /**
     * The hash that a recording ends with.
     *
     * @param start whose states count as they were, unless the room has asked for them
     */
    static String hash(RoomData data, State start) throws IOException {
        Map<String, @Nullable Object> states = new TreeMap<>(start.states());
        states.putAll(data.states().values());
        List<Timer> timers = data.timers().all().stream()
                .map(timer -> new Timer(timer.name(), timer.dueNs(), typed(timer.data())))
                .toList();
        List<?> all =
                List.of(WorldFormat1.of(data.world().entities()), Json.mapper().valueToTree(states), timers);
        return Sha256.hex(Json.mapper()
                .writer(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS)
                .writeValueAsBytes(Json.mapper().convertValue(all, Object.class)));
    }

    private static Typed typed(Object data) {
        Class<?> type = data instanceof Enum<?> constant ? constant.getDeclaringClass() : data.getClass();
        return new Typed(type.getName(), Json.mapper().valueToTree(data));
    }
}
