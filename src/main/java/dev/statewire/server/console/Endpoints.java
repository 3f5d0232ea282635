package dev.statewire.server.console;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.MessageType;
import dev.statewire.lobby.Lobby;
import dev.statewire.matchmaking.QueueReport;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import jakarta.inject.Singleton;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Describes the endpoints, with all that the playground needs to join one. */
@Singleton
final class Endpoints {
    record Kind(String name, boolean request, JsonNode example) {}

    /**
     * @param options an example; null if it has none
     * @param room the name of its only room; null if it can have any
     */
    record Described(
            String name,
            int version,
            String codec,
            boolean raw,
            @Nullable Kind connect,
            @Nullable JsonNode options,
            boolean createOnJoin,
            @Nullable String room,
            List<Kind> up,
            List<String> down,
            List<String> components) {}

    private final RoomServer server;

    Endpoints(RoomServer server) {
        this.server = server;
    }

    List<Described> describe() {
        return server.endpoints().stream()
                .map(this::describe)
                .sorted(Comparator.comparing(Described::name))
                .toList();
    }

    private Described describe(Endpoint<?, ?> endpoint) {
        RoomType<?, ?> type = server.inspection().typeOf(endpoint);
        Endpoint<?, ?> game = gameOf(endpoint);
        Optional<Address> queue = QueueReport.roomOf(endpoint);
        Kind connect = endpoint.connectType()
                .map(connectType -> kind(endpoint.up().extending(connectType).get(0)))
                .orElse(null);
        if (queue.isPresent() && connect != null && connect.example() instanceof ObjectNode seek) {
            seek.set("options", optionsOf(game));
        }
        return new Described(
                endpoint.name(),
                endpoint.version(),
                endpoint.codec().name(),
                endpoint.isRaw(),
                connect,
                optionsOf(endpoint),
                type.createOnJoin(),
                type instanceof Lobby
                        ? Lobby.address(game).room()
                        : queue.map(Address::room).orElse(null),
                endpoint.up().all().stream()
                        .sorted(Comparator.comparing(
                                message -> endpoint.connectType().equals(Optional.of(message.javaType()))))
                        .map(Endpoints::kind)
                        .toList(),
                endpoint.down().all().stream().map(MessageType::name).toList(),
                endpoint.components().stream().map(Class::getSimpleName).toList());
    }

    /** The one that it is a companion of, or else itself. */
    private Endpoint<?, ?> gameOf(Endpoint<?, ?> endpoint) {
        String name = new Address(endpoint.name(), null).mainEndpoint();
        return server.endpoints().stream()
                .filter(served -> served.name().equals(name))
                .findFirst()
                .orElse(endpoint);
    }

    private static Kind kind(MessageType type) {
        return new Kind(type.name(), type.answer() != null, Examples.of(type.javaType()));
    }

    private static @Nullable JsonNode optionsOf(Endpoint<?, ?> endpoint) {
        return endpoint.options().map(options -> Examples.of(options.type())).orElse(null);
    }
}
