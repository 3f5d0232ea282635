package dev.statewire.lobby;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.room.ForExistingRoom;
import dev.statewire.room.Idempotent;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a lobby and its clients say to each other, and what rooms call it with. {@code docs/protocol.md} explains it. */
final class LobbyProtocol {
    static final String ROOM = "main";

    sealed interface Up {}

    /**
     * @param list the client's own name for it
     * @param query is read by the lobby itself, so that a bad one does not end the client's other lists
     */
    record Follow(String list, @Nullable JsonNode query) implements Up, Request<Void> {}

    record Unfollow(String list) implements Up {}

    sealed interface Down {}

    /** All of one list. Changes to that view apply to it from now on. */
    record Shown(String list, String view, int limit, List<Listing<JsonNode>> rows) implements Down {}

    /** Take the room {@code gone} out, put the row at its index, and cut the list to its limit. */
    record Changed(
            String view,
            @Nullable String gone,
            int index,
            @Nullable Listing<JsonNode> row) implements Down {}

    /** A message of the game's, which was {@linkplain dev.statewire.room.Backend#send sent to the player}. */
    record Notice(String type, JsonNode message) implements Down {}

    /** @param version grows with each from one room */
    record PutListing(Listing<JsonNode> listing, long version) implements Request<Void>, Idempotent {}

    record RemoveListing(String room) implements Request<Void>, Idempotent {}

    /** To a room. The answer is whether it is to be listed. */
    record ConfirmListing(long version) implements Request<Boolean>, Idempotent, ForExistingRoom {}

    private LobbyProtocol() {}

    /** A client that falls behind starts again, since a list cannot do without any of its changes. */
    static Endpoint<Up, Down> endpointOf(Endpoint<?, ?> game) {
        return game.companion("lobby", Up.class, Down.class)
                .withChannel(Channel.ORDERED.withOverflow(Channel.Overflow.CLOSE), Down.class);
    }
}
