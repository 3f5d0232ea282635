package dev.statewire.room.placement;

import static java.util.Objects.requireNonNull;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.room.Limits;
import dev.statewire.room.RoomReport;
import dev.statewire.room.RoomType;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.store.RoomStore;
import dev.statewire.world.World;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;

/**
 * What an operator sees of a server beyond its API. Nothing here is an input to a room, so looking wakes none, keeps none
 * awake and causes no commit. Safe for any thread.
 */
public record Inspection(Placement placement, Map<String, RoomDefinition> definitions, RoomStore store, Limits limits) {
    public RoomType<?, ?> typeOf(Endpoint<?, ?> served) {
        return requireNonNull(definitions.get(served.name())).type();
    }

    /** With the times of its commits. Empty unless the room runs here. */
    public Optional<CompletableFuture<RoomReport>> report(Address address, RoomReport.Query query) {
        return placement
                .running(address)
                .map(room -> room.handle()
                        .inspect(query)
                        .thenApplyAsync(
                                report ->
                                        report.with(room.persistence.committer().times()),
                                room::execute));
    }

    /**
     * Empty unless the room runs here.
     *
     * @param reader runs on the room's thread, with its world and its age, and changes nothing
     */
    public <T> Optional<CompletableFuture<T>> read(Address address, BiFunction<World, Duration, T> reader) {
        return placement
                .running(address)
                .map(room -> CompletableFuture.supplyAsync(
                        () -> reader.apply(
                                room.runtime.data().world().entities(),
                                Duration.ofNanos(room.runtime.loop().ageNs())),
                        room::execute));
    }
}
