package dev.statewire.room.persistence;

import dev.statewire.endpoint.MessageTypes;
import dev.statewire.graph.Graph;
import dev.statewire.graph.GraphWriter;
import dev.statewire.room.persistence.RoomImage.SavedInput;
import dev.statewire.room.persistence.RoomImage.SavedMember;
import dev.statewire.room.persistence.RoomImage.SavedTimer;
import dev.statewire.room.runtime.MemberProfile;
import dev.statewire.room.runtime.Members;
import dev.statewire.room.runtime.RoomData;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.room.runtime.RoomRuntime;
import dev.statewire.room.runtime.RoomWorld;
import dev.statewire.room.runtime.Seat;
import dev.statewire.room.runtime.StateRegistry;
import dev.statewire.room.runtime.TickInputs;
import dev.statewire.room.runtime.Timers;
import dev.statewire.room.runtime.UnclaimedTimers;
import dev.statewire.session.SignedRelease;
import dev.statewire.world.Worlds;
import dev.statewire.world.internal.SavedWorld;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Writes a room down as a {@link RoomImage}. */
record ImageWriter(RoomLoop loop, RoomData data, Members members, MessageTypes inbound) {
    /**
     * A room at one moment. End it in one of the two ways.
     *
     * @param fingerprint equal for as long as the room's code changes nothing
     * @param finish does the costly part, the world, and may run on any thread
     */
    record Capture(List<?> fingerprint, Supplier<RoomImage> finish, Runnable discard) {}

    static ImageWriter of(RoomRuntime room) {
        return new ImageWriter(
                room.loop(),
                room.data(),
                room.members(),
                room.definition().messages().inbound());
    }

    Capture capture(@Nullable SignedRelease release) {
        long ageNs = loop.ageNs();
        long joins = members.joins();
        RoomWorld world = data.world();
        String worldId = world.id();
        GraphWriter graph = new GraphWriter(data.binder().leftovers(), data.report());
        List<StateRegistry.SavedState> states = data.states().save(graph);
        List<SavedTimer> timers = new ArrayList<>();
        List<Long> timerOrder = new ArrayList<>();
        for (Timers.Timer timer : data.timers().all()) {
            timers.add(new SavedTimer(timer.name(), timer.dueNs(), graph.add(timer.data(), "the data of a timer")));
            timerOrder.add(timer.order());
        }
        for (UnclaimedTimers.Timer timer : data.unclaimedTimers().all()) {
            timers.add(new SavedTimer(timer.name(), timer.dueNs(), graph.add(timer.root(), "the data of a timer")));
        }
        List<SavedMember> seated =
                members.all().stream().map(seat -> save(seat, graph)).toList();
        Function<GraphWriter, SavedWorld> rows = world.capture();
        return new Capture(
                List.of(
                        world.writes(),
                        ByteBuffer.wrap(graph.toBytes()),
                        timerOrder,
                        Worlds.settings(world.entities())),
                () -> {
                    try (graph) {
                        SavedWorld saved = rows.apply(graph);
                        return new RoomImage(
                                ageNs, joins, worldId, saved, states, timers, seated, release, graph.toBytes());
                    }
                },
                graph::close);
    }

    SavedMember save(Seat seat, GraphWriter graph) {
        MemberProfile profile = seat.profile();
        TickInputs.Progress inputs = seat.inputs().progress();
        return new SavedMember(
                seat.number(),
                profile.id(),
                profile.name(),
                profile.guest(),
                graph.add(profile.connectMessage(), "a connect message"),
                seat.entity(),
                seat.isConnected(),
                inputs.waiting().stream()
                        .map(next -> new SavedInput(
                                inbound.of(next.input()).name(),
                                graph.add(next.input(), "an input"),
                                next.arrived(),
                                next.due()))
                        .toList(),
                inputs.appliedNumber(),
                inputs.appliedArrived(),
                inputs.late(),
                inputs.outOfStepUntil());
    }

    /** Of the world, the declared state and the timers; the order of keys in a map does not count. */
    String hash() {
        Map<String, @Nullable Object> states = data.states().values();
        states.putAll(data.states().unclaimed());
        List<?> timers = data.timers().all().stream()
                .map(timer -> List.of(timer.name(), timer.dueNs(), timer.data()))
                .toList();
        List<?> all = List.of(Worlds.contents(data.world().entities()), states, timers);
        return Graph.of(all, "the room", reportedWhenSaved -> {}, UnaryOperator.identity())
                .digest();
    }
}
