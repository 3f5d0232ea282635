package dev.statewire.room.placement;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.statewire.room.RoomHandle;
import dev.statewire.room.call.Creation;
import dev.statewire.room.call.Envelope;
import dev.statewire.room.call.Reply;
import dev.statewire.room.connection.Connections;
import dev.statewire.room.connection.Joins;
import dev.statewire.room.persistence.RoomPersistence;
import dev.statewire.room.runtime.IncomingCalls;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.room.runtime.RoomRuntime;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A room on this server, as those outside its thread may use it. */
public final class HostedRoom {
    final RoomRuntime runtime;
    final Connections connections;
    final RoomSupervisor supervisor;
    final RoomPersistence persistence;
    private final Joins joins;

    HostedRoom(
            RoomRuntime runtime,
            Connections connections,
            Joins joins,
            RoomPersistence persistence,
            RoomSupervisor supervisor) {
        this.runtime = runtime;
        this.connections = connections;
        this.joins = joins;
        this.persistence = persistence;
        this.supervisor = supervisor;
    }

    public RoomHandle handle() {
        return runtime.handle();
    }

    public Joins joins() {
        return joins;
    }

    /** Whether it is the room that this would have made, or any room will do. */
    public boolean satisfies(@Nullable Creation creation) {
        return runtime.parameters().satisfies(creation);
    }

    /** See {@link IncomingCalls#receive}. */
    CompletableFuture<Reply> call(Envelope call) {
        return completedFuture(call)
                .thenComposeAsync(
                        same -> {
                            runtime.idle().called();
                            return runtime.incomingCalls().receive(call);
                        },
                        runtime.loop());
    }

    /** The same for a room that is not running. It gives nothing unless the room has closed. */
    CompletableFuture<Optional<Reply>> callIfClosed(Envelope call, boolean wouldMakeIt) {
        RoomLoop loop = runtime.loop();
        return completedFuture(call)
                .thenComposeAsync(
                        same -> !loop.hasEnded() || loop.hasMoved()
                                ? completedFuture(Optional.empty())
                                : runtime.incomingCalls()
                                        .receiveClosed(call, !wouldMakeIt || supervisor.isSlowToClose())
                                        .thenApply(Optional::of),
                        loop);
    }

    public CompletableFuture<Void> checkData() {
        return CompletableFuture.runAsync(persistence::checkData, runtime.loop());
    }

    void execute(Runnable task) {
        runtime.loop().execute(task);
    }
}
