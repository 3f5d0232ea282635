package dev.statewire.server.console;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.MessageType;
import dev.statewire.internal.Json;
import dev.statewire.internal.Text;
import dev.statewire.room.RoomReport;
import dev.statewire.room.RoomServer;
import dev.statewire.settings.Settings;
import dev.statewire.update.AppState;
import dev.statewire.update.Info;
import dev.statewire.update.polling.FeedControl;
import dev.statewire.update.polling.FeedStatus;
import jakarta.inject.Singleton;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What an operator can see and do. What is not there is a {@link NoSuchElementException}. */
@Singleton
final class Console {
    record Overview(
            boolean demo,
            Info info,
            JsonNode feed,
            List<FeedStatus.Poll> polls,
            int connections,
            int rooms,
            long bufferedBytes) {}

    record Kind(String name, boolean request, JsonNode example) {}

    record Described(
            String name,
            int version,
            String codec,
            boolean raw,
            @Nullable Kind connect,
            List<Kind> up,
            List<String> down,
            List<String> components) {}

    private final RoomServer server;
    private final AppState state;
    private final FeedControl feed;
    private final FaultInjector faults;
    private final RoomControl rooms;
    private final boolean demo;

    Console(
            RoomServer server,
            AppState state,
            FeedControl feed,
            FaultInjector faults,
            RoomControl rooms,
            Settings settings) {
        this.rooms = rooms;
        this.server = server;
        this.state = state;
        this.feed = feed;
        this.faults = faults;
        this.demo = settings.mode() == Settings.Mode.DEMO;
    }

    Overview overview() {
        JsonNode status = Json.mapper().valueToTree(feed.status());
        if (status.get("accepted") instanceof ObjectNode accepted) {
            accepted.remove("body_base64");
        }
        return new Overview(
                demo,
                state.info(),
                status,
                feed.recentPolls(),
                server.connections(),
                server.rooms().size(),
                server.bufferedBytes());
    }

    List<Described> endpoints() {
        return server.endpoints().stream()
                .map(Console::describe)
                .sorted(Comparator.comparing(Described::name))
                .toList();
    }

    private static Described describe(Endpoint<?, ?> endpoint) {
        Function<MessageType, Kind> kind =
                type -> new Kind(type.name(), type.answer() != null, Examples.of(type.javaType()));
        return new Described(
                endpoint.name(),
                endpoint.version(),
                endpoint.codec().name(),
                endpoint.isRaw(),
                endpoint.connectType()
                        .map(type -> kind.apply(endpoint.up().extending(type).get(0)))
                        .orElse(null),
                endpoint.up().all().stream()
                        .sorted(Comparator.comparing(
                                type -> endpoint.connectType().equals(Optional.of(type.javaType()))))
                        .map(kind)
                        .toList(),
                endpoint.down().all().stream().map(MessageType::name).toList(),
                endpoint.components().stream().map(Class::getSimpleName).toList());
    }

    CompletableFuture<Void> checkFeed() {
        if (!feed.pollNow()) {
            throw new NoSuchElementException("updates are off: statewire.feed.url is not set");
        }
        return CompletableFuture.allOf();
    }

    CompletableFuture<Void> publish(String kind, int speed) {
        if (!kind.matches("valid|tampered|older") || speed < 1 || speed > 10_000) {
            throw new IllegalArgumentException("kind is valid, tampered or older, and speed is 1 to 10000");
        }
        feed.publishToMock(FeedControl.Kind.valueOf(kind.toUpperCase(Locale.ROOT)), Map.of("speed", speed));
        return checkFeed();
    }

    CompletableFuture<ImpairedLink> linkOf(Address address, String member) {
        return rooms.local(address)
                .inspect(new RoomReport.Query(member, 0, Integer.MAX_VALUE, 0, 0))
                .thenApply(report -> report.members().stream()
                        .filter(found -> found.id().equals(member))
                        .flatMap(found -> faults.link(found.link()).stream())
                        .findFirst()
                        .orElseThrow(() -> new NoSuchElementException(Text.quoted(member) + " is not connected")));
    }
}
