package dev.statewire.room.persistence;

import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.graph.Graph;
import dev.statewire.graph.Types;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.room.persistence.RoomImage.SavedInput;
import dev.statewire.room.persistence.RoomImage.SavedMember;
import dev.statewire.room.persistence.RoomImage.SavedTimer;
import dev.statewire.room.runtime.FeedRelease;
import dev.statewire.room.runtime.Handlers;
import dev.statewire.room.runtime.MemberProfile;
import dev.statewire.room.runtime.Members;
import dev.statewire.room.runtime.RoomData;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.room.runtime.RoomRuntime;
import dev.statewire.room.runtime.Seat;
import dev.statewire.room.runtime.Seating;
import dev.statewire.room.runtime.TickInputs;
import dev.statewire.room.runtime.UnclaimedTimers;
import dev.statewire.world.Stamped;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Builds a room up from a {@link RoomImage}. Its members are seated with no connection. */
record ImageReader(
        RoomDefinition definition,
        RoomLoop loop,
        RoomData data,
        Members members,
        Seating seating,
        Handlers handlers,
        FeedRelease releases) {
    static ImageReader of(RoomRuntime room) {
        return new ImageReader(
                room.definition(),
                room.loop(),
                room.data(),
                room.members(),
                room.seating(),
                room.handlers(),
                room.releases());
    }

    /**
     * @param graph has the image's roots
     * @param setUp runs the room type's own, which finds its states in place
     */
    void restore(RoomImage image, Graph graph, Runnable setUp) throws IOException {
        Types types = data.binder().types();
        types.searchBeside(definition.type().getClass());
        definition.endpoint().components().forEach(types::declare);
        loop.restoreAge(image.nowNs());
        data.states().restore(image.states(), graph);
        setUp.run();
        if (loop.hasEnded()) {
            return;
        }
        data.world().restore(image.worldId(), image.world(), graph, data.binder());
        List<UnclaimedTimers.Timer> timers = new ArrayList<>();
        for (SavedTimer timer : image.timers()) {
            timers.add(new UnclaimedTimers.Timer(timer.name(), timer.dueNs(), timer.at(), graph.root(timer.root())));
        }
        data.timers().clear();
        data.unclaimedTimers().restore(timers);
        for (SavedMember member : image.members()) {
            seat(member, graph);
        }
        members.restoreJoins(image.joins());
        seating.restore();
        if (image.release() != null) {
            releases.apply(ReleaseFrame.of(image.release()));
        }
    }

    Seat seat(SavedMember saved, Graph graph) throws IOException {
        Endpoint<?, ?> endpoint = definition.endpoint();
        Class<?> type = endpoint.isRaw() ? Bytes.class : endpoint.connectType().orElse(null);
        Object connect = type == null
                ? null
                : data.binder()
                        .bind(graph.root(saved.connectRoot()), type, "a connect message")
                        .orElse(null);
        List<TickInputs.Waiting> waiting = new ArrayList<>();
        for (SavedInput input : saved.inputs()) {
            input(input.type(), graph.root(input.root())).ifPresent(stamped -> {
                long due = Objects.requireNonNullElse(input.due(), TickInputs.dueAt(stamped.stamp(), input.arrived()));
                waiting.add(new TickInputs.Waiting(stamped, input.arrived(), due));
            });
        }
        Seat seat = members.add(
                new MemberProfile(saved.id(), saved.name(), saved.guest(), saved.spectator(), connect), saved.number());
        seat.restore(saved.entity(), saved.connected(), saved.greeted());
        seat.inputs()
                .restore(new TickInputs.Progress(
                        waiting,
                        saved.appliedInput(),
                        saved.appliedArrived(),
                        saved.lateInputs(),
                        saved.outOfStepUntil()));
        return seat;
    }

    private Optional<Stamped> input(String name, @Nullable Object root) {
        Optional<Stamped> input = definition.messages().inbound().all().stream()
                .filter(type -> type.name().equals(name) || Types.wasNamed(type.javaType(), name))
                .filter(type -> handlers.stepFor(type.javaType()) != null)
                .findFirst()
                .flatMap(type -> data.binder().bind(root, type.javaType(), "an input"))
                .map(Stamped.class::cast)
                .filter(stamped -> stamped.stamp() != null);
        if (input.isEmpty()) {
            data.report().accept("a waiting input " + name + " is dropped, since no onInput takes it");
        }
        return input;
    }
}
