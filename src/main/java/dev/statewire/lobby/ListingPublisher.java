package dev.statewire.lobby;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Address;
import dev.statewire.internal.Json;
import dev.statewire.lobby.LobbyProtocol.ConfirmListing;
import dev.statewire.lobby.LobbyProtocol.PutListing;
import dev.statewire.lobby.LobbyProtocol.RemoveListing;
import dev.statewire.room.Room;
import dev.statewire.room.Seats;
import dev.statewire.session.Refusal;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one room's row in its lobby up to date. One call is under way at a time, and the next has all that has changed
 * meanwhile. It is one of the room's states, and its name is stored.
 */
final class ListingPublisher {
    private static final int MAX_CARD_BYTES = 1024;

    /** As JSON; null while the room is not to be listed. */
    private @Nullable String card;
    /** What the lobby was last sent; null if it has no row. */
    private @Nullable Listing<String> sent;

    private long createdMs = -1;
    private long version;
    private boolean calling;
    /** Whether to send it though it is as it was. */
    private transient boolean stale;
    /** Null unless the room's type has a lobby. */
    private transient @Nullable Class<?> cardType;

    static ListingPublisher of(Room<?, ?> room) {
        return room.state(ListingPublisher.class, ListingPublisher::new);
    }

    void attach(Room<?, ?> room, Address lobby, Class<?> listingType) {
        cardType = listingType;
        room.calls().answer(ConfirmListing.class, asked -> card != null);
        room.calls().onAnswer(PutListing.class, (put, answer) -> calling = false);
        room.calls().onAnswer(RemoveListing.class, (remove, answer) -> calling = false);
        room.onRestore(() -> stale = true); // The lobby may have lost its data.
        // Nothing runs after the close, so that does not wait its turn.
        room.onClose(() -> {
            card = null;
            publish(room, lobby);
        });
        room.afterEachInput(() -> {
            if (!calling) {
                publish(room, lobby);
            }
        });
    }

    void setCard(Room<?, ?> room, @Nullable Record value) {
        if (cardType == null) {
            throw new IllegalStateException("the room's type has no Lobby among its companions");
        } else if (value != null && !cardType.isInstance(value)) {
            throw new IllegalArgumentException("the endpoint's listing is a " + cardType.getName());
        } else if (value != null && Json.bytes(value).length > MAX_CARD_BYTES) {
            throw new Refusal("a room's listing is over the limit of " + MAX_CARD_BYTES + " bytes");
        }
        card = value == null || room.code().isPresent() ? null : Json.text(value);
    }

    private void publish(Room<?, ?> room, Address lobby) {
        Listing<String> now = card == null ? null : listing(room, card);
        if (now == null ? sent == null : now.equals(sent) && !stale) {
            return;
        }
        room.calls()
                .call(
                        lobby,
                        now == null
                                ? new RemoveListing(room.name())
                                : new PutListing(
                                        now.withCard(Json.<JsonNode>parse(now.card(), JsonNode.class)), ++version));
        sent = now;
        stale = false;
        calling = true;
    }

    private Listing<String> listing(Room<?, ?> room, String json) {
        createdMs = createdMs < 0 ? room.instant().toEpochMilli() : createdMs;
        Seats seats = room.seats();
        return new Listing<>(room.name(), seats.taken(), seats.limit(), seats.free(), room.isOpen(), createdMs, json);
    }
}
