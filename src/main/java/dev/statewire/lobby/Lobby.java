package dev.statewire.lobby;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.internal.Json;
import dev.statewire.lobby.LobbyProtocol.Down;
import dev.statewire.lobby.LobbyProtocol.Up;
import dev.statewire.room.Companion;
import dev.statewire.room.Duplicates;
import dev.statewire.room.Idempotent;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import dev.statewire.session.Refusal;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A game's list of rooms, as one durable room for the whole cluster. Name it among the game's {@link RoomType#companions}. */
public final class Lobby implements Companion<Up, Down> {
    /** The call that gives the backend or a room the list as it is now. */
    public record Find(Query query) implements Request<List<Listing<JsonNode>>>, Idempotent {}

    private final RoomType<?, ?> game;
    private final Endpoint<Up, Down> endpoint;
    private final Class<?> cardType;
    private final List<String> fields;

    private Lobby(RoomType<?, ?> game) {
        this.game = game;
        this.endpoint = LobbyProtocol.endpointOf(game.endpoint());
        this.cardType = game.endpoint()
                .listingType()
                .orElseThrow(
                        () -> new IllegalArgumentException(game.endpoint().name() + " needs withListing for a lobby"));
        this.fields = Stream.concat(Json.fieldsOf(cardType).stream(), Row.OWN_FIELDS.stream())
                .distinct()
                .toList();
    }

    /** The lobby of a game whose endpoint {@linkplain Endpoint#withListing has a listing}. */
    public static Lobby of(RoomType<?, ?> game) {
        return new Lobby(game);
    }

    /** Where that game's lobby is called. */
    public static Address address(Endpoint<?, ?> game) {
        return new Address(game.name() + ".lobby", LobbyProtocol.ROOM);
    }

    /**
     * Lists the room with this card, until it closes. Its players and seats are kept up by themselves. A private room is never
     * listed.
     *
     * @throws Refusal if the card takes over 1 KiB as JSON
     */
    public static void list(Room<?, ?> room, Record card) {
        ListingPublisher.of(room).setCard(room, card);
    }

    public static void unlist(Room<?, ?> room) {
        ListingPublisher.of(room).setCard(room, null);
    }

    @Override
    public void attach(Room<?, ?> served) {
        ListingPublisher.of(served).attach(served, address(game.endpoint()), cardType);
    }

    @Override
    public Endpoint<Up, Down> endpoint() {
        return endpoint;
    }

    @Override
    public void setUp(Room<Up, Down> room) {
        if (!room.name().equals(LobbyProtocol.ROOM)) {
            throw new Refusal("a lobby's room is named " + LobbyProtocol.ROOM);
        }
        new LobbyRoom(room, fields, game.keepAsleep().compareTo(Duration.ZERO) > 0).setUp();
    }

    @Override
    public Optional<Duplicates> duplicates() {
        return Optional.of(Duplicates.SEPARATE);
    }

    @Override
    public boolean durable() {
        return game.durable();
    }
}
