package dev.statewire.server.console;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.cluster.Cluster;
import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.matchmaking.QueueReport;
import dev.statewire.room.RoomHandle;
import dev.statewire.room.RoomReport;
import dev.statewire.room.RoomServer;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Lists, inspects and closes rooms, on whichever node they run. What is not there is a {@link NoSuchElementException}. */
@Singleton
final class RoomControl {
    /** {@code node} is null for a room of this server's alone. */
    record Listed(
            String endpoint,
            @Nullable String name,
            int members,
            @Nullable String node) {}

    record Rooms(int total, List<Listed> rooms) {}

    private record Look(Address room, RoomReport.Query query) {}

    private record Kick(Address room, String member) {}

    private final RoomServer server;
    private final Cluster cluster;
    private final Cluster.Question<Look, RoomReport> look;
    private final Cluster.Question<Address, QueueReport> queue;
    private final Cluster.Question<Kick, Boolean> kick;
    private final Cluster.Question<Address, Boolean> close;

    RoomControl(RoomServer server, Cluster cluster) {
        this.server = server;
        this.cluster = cluster;
        look = question(
                "look",
                Look.class,
                RoomReport.class,
                asked -> server.inspection()
                        .report(asked.room(), asked.query())
                        .orElseThrow(() -> missing(asked.room())));
        queue = question(
                "queue",
                Address.class,
                QueueReport.class,
                room -> server.inspection()
                        .read(room, QueueReport::of)
                        .orElseGet(() -> completedFuture(QueueReport.IDLE)));
        kick = question(
                "kick",
                Kick.class,
                Boolean.class,
                asked -> local(asked.room()).kick(asked.member(), "an operator removed you"));
        close = question("close", Address.class, Boolean.class, room -> {
            local(room).close("an operator closed the room");
            return completedFuture(true);
        });
    }

    private <Q, A> Cluster.Question<Q, A> question(
            String name, Class<Q> asked, Class<A> answered, Function<Q, CompletableFuture<A>> answer) {
        Cluster.Question<Q, A> atOwner = cluster.question(name, asked, answered, answer);
        return (room, id, body) -> server.find(room).isPresent() || !server.isDurable(room)
                ? answer.apply(body)
                : atOwner.ask(room, id, body)
                        .exceptionallyCompose(failure -> failedFuture(
                                Causes.find(failure, Cluster.Declined.class).isPresent() ? missing(room) : failure));
    }

    RoomHandle local(Address address) {
        return server.find(address).orElseThrow(() -> missing(address));
    }

    private static NoSuchElementException missing(Address address) {
        return new NoSuchElementException("there is no room " + address);
    }

    /** Of all nodes. */
    CompletableFuture<Map<Address, Listed>> open() {
        return cluster.rooms().thenApply(listed -> {
            Map<Address, Listed> all = new HashMap<>();
            server.rooms().forEach(room -> add(all, room.address(), room.members(), null));
            listed.forEach(room -> add(all, room.address(), room.members(), room.node()));
            return all;
        });
    }

    private static void add(Map<Address, Listed> all, Address address, int members, @Nullable String node) {
        all.put(address, new Listed(address.endpoint(), address.room(), members, node));
    }

    /** @param endpoint empty for all */
    CompletableFuture<Rooms> rooms(String endpoint, String filter, int offset, int limit) {
        String wanted = filter.toLowerCase(Locale.ROOT);
        return open().thenApply(all -> {
            Map<String, Listed> matching = new TreeMap<>();
            all.forEach((address, room) -> {
                if ((endpoint.isEmpty() || endpoint.equals(room.endpoint()))
                        && address.toString().toLowerCase(Locale.ROOT).contains(wanted)) {
                    matching.put(address.toString(), room);
                }
            });
            return new Rooms(
                    matching.size(),
                    matching.values().stream().skip(offset).limit(limit).toList());
        });
    }

    CompletableFuture<QueueReport> queue(Address room) {
        return queue.ask(room, null, room);
    }

    CompletableFuture<RoomReport> inspect(Address address, RoomReport.Query query) {
        return look.ask(address, null, new Look(address, query));
    }

    CompletableFuture<Void> kick(Address address, String member) {
        return kick.ask(address, null, new Kick(address, member)).thenAccept(found -> {
            if (!found) {
                throw new NoSuchElementException("the room has no member " + Text.quoted(member));
            }
        });
    }

    CompletableFuture<Void> close(Address address) {
        return close.ask(address, null, address).thenRun(() -> {});
    }

    /** For a room of this node. */
    CompletableFuture<Void> reset(Address address) {
        return server.reset(address).thenAccept(found -> {
            if (!found) {
                throw missing(address);
            }
        });
    }
}
