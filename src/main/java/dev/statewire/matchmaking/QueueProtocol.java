package dev.statewire.matchmaking;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.room.ForExistingRoom;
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
            implements Request<Void>, ForExistingRoom {
        Stream<Entrant> players() {
            return teams.stream().flatMap(List::stream);
        }
    }

    /** Before any of its players has been told. */
    record WithdrawOffer(String offer) implements Request<Void>, Idempotent, ForExistingRoom {}

    /** One of its players has left the queue, and so will not come or stay. */
    record DeclineOffer(String offer, String player) implements Request<Void>, Idempotent, ForExistingRoom {}

    /** The answer is whether the room knows it. */
    record ConfirmOffer(String offer) implements Request<Boolean>, Idempotent, ForExistingRoom {}

    /** How an offer has ended. */
    enum Ending {
        STARTED,
        /** Not all came, or the room no longer wants them. */
        LAPSED,
        /** The game has closed the room. */
        CLOSED
    }

    /** From the room. {@code absent} has those who did not come. */
    record SettleOffer(String offer, Ending ending, List<String> absent) implements Request<Void>, Idempotent {}

    /**
     * Seats of one team that a running room wants filled.
     *
     * @param leaver whose seat it was; null if the room has asked for more players
     * @param sinceMs by the room's age
     */
    record Vacancy(
            @Nullable String leaver, int team, int seats, double rating, Map<String, String> properties, long sinceMs) {
        Vacancy withSeats(int left) {
            return new Vacancy(leaver, team, left, rating, properties, sinceMs);
        }
    }

    /**
     * All that a room asks for, in place of what it has asked before.
     *
     * @param barred the players whom it does not want
     * @param nowMs the room's age
     */
    record AskForPlayers(
            String room, @Nullable JsonNode options, List<Vacancy> vacancies, List<String> barred, long nowMs)
            implements Request<Void>, Idempotent {}

    private QueueProtocol() {}

    static Endpoint<Up, Down> endpointOf(Endpoint<?, ?> game) {
        return game.companion("queue", Up.class, Down.class)
                .withConnect(Seek.class)
                .withChannel(Channel.UNRELIABLE, Progress.class)
                .withCommittedStates();
    }
}
