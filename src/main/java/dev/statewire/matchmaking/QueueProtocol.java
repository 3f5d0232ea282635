package dev.statewire.matchmaking;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.room.Idempotent;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a queue and its clients say to each other, and its calls to and from the game's rooms. {@code docs/protocol.md} explains the first. */
final class QueueProtocol {
    static final String ROOM = "main";

    sealed interface Up permits Seek, Cancel {}

    /** The answer is how the ticket then stands. */
    record Cancel() implements Up, Request<Standing> {}

    sealed interface Down permits Standing, Progress, Notice {}

    /** A message of the game's, which was {@linkplain dev.statewire.room.Backend#send sent to the player}. */
    record Notice(String type, JsonNode message) implements Down {}

    /**
     * Has a room keep seats. From then on that room alone says whether they are taken.
     *
     * @param teams the players of each
     * @param replacing whether they fill an opening, and do not make a new match
     */
    record ReserveSeats(String offer, List<List<Entrant>> teams, int teamSize, long joinMs, boolean replacing)
            implements Request<Void> {
        Stream<Entrant> players() {
            return teams.stream().flatMap(List::stream);
        }
    }

    /** Before any of its players has been told. */
    record WithdrawOffer(String offer) implements Request<Void>, Idempotent {}

    /** The answer is whether the room knows it. */
    record ConfirmOffer(String offer) implements Request<Boolean>, Idempotent {}

    /** From the room. {@code absent} has those who did not come. */
    record SettleOffer(String offer, boolean started, List<String> absent) implements Request<Void>, Idempotent {}

    record AskForPlayers(
            String room, @Nullable JsonNode options, int team, int seats, double rating, Map<String, String> properties)
            implements Request<Void> {}

    record StopAsking(String room) implements Request<Void>, Idempotent {}

    private QueueProtocol() {}

    static Endpoint<Up, Down> endpointOf(Endpoint<?, ?> game) {
        return game.companion("queue", Up.class, Down.class)
                .withConnect(Seek.class)
                .withChannel(Channel.UNRELIABLE, Progress.class)
                .withCommittedStates();
    }
}
