package dev.statewire.room;

import dev.statewire.endpoint.Bytes;
import dev.statewire.graph.Graph;
import dev.statewire.graph.GraphWriter;
import dev.statewire.graph.Types;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.room.RoomState.SavedInput;
import dev.statewire.room.RoomState.SavedMember;
import dev.statewire.room.RoomState.SavedState;
import dev.statewire.room.RoomState.SavedTimer;
import dev.statewire.session.SignedRelease;
import dev.statewire.world.Stamped;
import dev.statewire.world.Worlds;
import dev.statewire.world.internal.SavedWorld;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Writes a room down as a {@link RoomState}, and builds one up from it. */
final class Archivist<U, D> {
    /**
     * A room at one moment. End it in one of the two ways.
     *
     * @param changeable the bytes of all that the room's code can change in place
     * @param finish does the costly part, the world, and may run on any thread
     */
    record Capture(ByteBuffer changeable, Supplier<RoomState> finish, Runnable discard) {}

    private final RoomHost<U, D> host;

    Archivist(RoomHost<U, D> host) {
        this.host = host;
    }

    Capture capture(@Nullable SignedRelease release) {
        long nowNs = host.door.nowNs();
        long joins = host.seats.joins;
        String worldId = host.world.id;
        GraphWriter graph = new GraphWriter(host.binder.leftovers(), host.report);
        List<SavedState> states = host.states.save(graph);
        List<SavedTimer> timers = new ArrayList<>();
        for (Timers.Timer timer : host.timers.all()) {
            timers.add(new SavedTimer(timer.name(), timer.dueNs(), graph.add(timer.data(), "the data of a timer")));
        }
        for (StoredTimers.Timer timer : host.storedTimers.all()) {
            timers.add(new SavedTimer(timer.name(), timer.dueNs(), graph.add(timer.root(), "the data of a timer")));
        }
        List<SavedMember> members =
                host.seats.all().stream().map(seat -> save(seat.member, graph)).toList();
        Function<GraphWriter, SavedWorld> world = Worlds.capture(host.world.world, host.world.usualHistory);
        return new Capture(
                ByteBuffer.wrap(graph.toBytes()),
                () -> {
                    try (graph) {
                        SavedWorld saved = world.apply(graph);
                        return new RoomState(
                                nowNs, joins, worldId, saved, states, timers, members, release, graph.toBytes());
                    }
                },
                graph::close);
    }

    /** Of the world, the declared state and the timers; the order of keys in a map does not count. */
    String hash() {
        Map<String, @Nullable Object> states = host.states.values();
        states.putAll(host.states.unclaimed());
        List<?> timers = host.timers.all().stream()
                .map(timer -> List.of(timer.name(), timer.dueNs(), timer.data()))
                .toList();
        List<?> all = List.of(Worlds.contents(host.world.world), states, timers);
        return Graph.of(all, "the room", reportedWhenSaved -> {}, UnaryOperator.identity())
                .digest();
    }

    SavedMember save(Member<U, D> member, GraphWriter graph) {
        TickInputs inputs = member.inputs;
        return new SavedMember(
                member.seat.number,
                member.id(),
                member.name(),
                member.profile.guest(),
                graph.add(member.profile.connectMessage(), "a connect message"),
                member.entity,
                member.connected,
                inputs.waiting.stream()
                        .map(next -> new SavedInput(
                                host.messages.inbound().of(next.input()).name(),
                                graph.add(next.input(), "an input"),
                                next.arrived(),
                                next.due()))
                        .toList(),
                inputs.appliedNumber,
                inputs.appliedArrived,
                inputs.late,
                inputs.outOfStepUntil);
    }

    /**
     * Sets the room up in this state.
     *
     * @param seats makes the seat of each member
     */
    void restore(RoomState state, BiFunction<SavedMember, Profile, Seat<U, D>> seats) throws IOException {
        Graph graph = Graph.read(state.graph());
        host.binder.types().searchBeside(host.served.type().getClass());
        host.served.endpoint().components().forEach(host.binder.types()::declare);
        host.door.restore(state.nowNs());
        host.states.restore(state.states(), graph);
        host.runSetUp();
        Worlds.restore(host.world.world, state.world(), graph, host.binder);
        host.world.id = state.worldId();
        List<StoredTimers.Timer> timers = new ArrayList<>();
        for (SavedTimer timer : state.timers()) {
            timers.add(new StoredTimers.Timer(timer.name(), timer.dueNs(), graph.root(timer.root())));
        }
        host.timers.clear();
        host.storedTimers.restore(timers);
        for (SavedMember member : state.members()) {
            seat(member, graph, seats);
        }
        host.seats.joins = state.joins();
        if (state.release() != null) {
            host.releases.apply(ReleaseFrame.of(state.release()));
        }
    }

    Member<U, D> seat(SavedMember saved, Graph graph, BiFunction<SavedMember, Profile, Seat<U, D>> seats)
            throws IOException {
        Class<?> type = host.served.endpoint().isRaw()
                ? Bytes.class
                : host.served.endpoint().connectType().orElse(null);
        Object connect = type == null
                ? null
                : host.binder
                        .bind(graph.root(saved.connectRoot()), type, "a connect message")
                        .orElse(null);
        Member<U, D> member = host.seats.add(
                        seats.apply(saved, new Profile(saved.id(), saved.name(), saved.guest(), connect)))
                .member;
        member.entity = saved.entity();
        member.connected = saved.connected();
        member.inputs.appliedNumber = saved.appliedInput();
        member.inputs.appliedArrived = saved.appliedArrived();
        member.inputs.late = saved.lateInputs();
        member.inputs.outOfStepUntil = saved.outOfStepUntil();
        for (SavedInput input : saved.inputs()) {
            input(input.type(), graph.root(input.root()))
                    .ifPresent(stamped -> member.inputs.waiting.add(new TickInputs.Waiting(
                            stamped,
                            input.arrived(),
                            Objects.requireNonNullElse(
                                    input.due(), TickInputs.dueAt(stamped.stamp(), input.arrived())))));
        }
        return member;
    }

    private Optional<Stamped> input(String name, @Nullable Object root) {
        Optional<Stamped> input = host.messages.inbound().all().stream()
                .filter(type -> type.name().equals(name) || Types.wasNamed(type.javaType(), name))
                .filter(type -> host.handlers.steps.containsKey(type.javaType()))
                .findFirst()
                .flatMap(type -> host.binder.bind(root, type.javaType(), "an input"))
                .map(Stamped.class::cast)
                .filter(stamped -> stamped.stamp() != null);
        if (input.isEmpty()) {
            host.report.accept("a waiting input " + name + " is dropped, since no onInput takes it");
        }
        return input;
    }

    void dropUnknown() {
        host.states.dropUnknown();
        host.storedTimers.dropAll();
        host.binder.leftovers().clear();
        Worlds.dropUnknown(host.world.world);
        host.saver.changed();
    }
}
