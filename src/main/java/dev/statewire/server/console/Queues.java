package dev.statewire.server.console;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.statewire.endpoint.Address;
import dev.statewire.matchmaking.QueueReport;
import dev.statewire.room.RoomServer;
import jakarta.inject.Singleton;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Reports on each game's queue, on whichever node that runs. It leaves one that sleeps asleep. */
@Singleton
final class Queues {
    /**
     * @param endpoint that of the queue's room, whose name is {@code room}
     * @param open whether that room runs
     * @param matches the open rooms that the queue has made, those that are starting included
     */
    record Listed(
            String game,
            String endpoint,
            @Nullable String room,
            boolean open,
            long matches,
            @JsonUnwrapped QueueReport report) {}

    private final RoomControl rooms;
    private final List<Address> queues;

    Queues(RoomServer server, RoomControl rooms) {
        this.rooms = rooms;
        this.queues = server.endpoints().stream()
                .flatMap(endpoint -> QueueReport.roomOf(endpoint).stream())
                .sorted(Comparator.comparing(Address::endpoint))
                .toList();
    }

    CompletableFuture<List<Listed>> list() {
        return queues.isEmpty()
                ? completedFuture(List.of())
                : rooms.open().thenCompose(open -> {
                    List<CompletableFuture<Listed>> all = queues.stream()
                            .map(queue -> describe(queue, open.keySet()))
                            .toList();
                    return CompletableFuture.allOf(all.toArray(CompletableFuture<?>[]::new))
                            .thenApply(done ->
                                    all.stream().map(CompletableFuture::join).toList());
                });
    }

    private CompletableFuture<Listed> describe(Address queue, Set<Address> open) {
        String game = queue.mainEndpoint();
        long matches = open.stream()
                .filter(room -> room.endpoint().equals(game) && QueueReport.isMatch(room))
                .count();
        return (open.contains(queue) ? rooms.queue(queue) : completedFuture(QueueReport.IDLE))
                .thenApply(report ->
                        new Listed(game, queue.endpoint(), queue.room(), open.contains(queue), matches, report));
    }
}
