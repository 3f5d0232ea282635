package dev.statewire.matchmaking;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.Json;
import dev.statewire.matchmaking.QueueProtocol.Down;
import dev.statewire.matchmaking.QueueProtocol.Up;
import dev.statewire.room.Companion;
import dev.statewire.room.Duplicates;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import dev.statewire.session.Refusal;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A game's queue, as one durable room for the whole cluster. Name it among the game's {@link RoomType#companions}. Immutable. */
public final class Matchmaker implements Companion<Up, Down> {
    /** Looks a player's rating up. It runs on another thread, may block, and is tried again if it fails. */
    @FunctionalInterface
    public interface Ratings {
        /** Throw a {@link Refusal} to keep the player out of the queue. */
        double of(String player) throws Exception;
    }

    /** @param ratings null if clients are believed */
    record Rules(
            Endpoint<?, ?> game,
            Function<@Nullable Record, Format> formats,
            Rule rule,
            @Nullable Ratings ratings) {
        /** From a client or a room; null if the game has none. */
        @Nullable
        Record read(@Nullable JsonNode options) {
            try {
                return game.options().map(declared -> declared.read(options)).orElse(null);
            } catch (IllegalArgumentException unfit) {
                throw new Refusal(String.valueOf(unfit.getMessage()));
            }
        }

        /** From a ticket. */
        @Nullable
        Record optionsOf(@Nullable String json) {
            return read(json == null ? null : Json.<JsonNode>parse(json, JsonNode.class));
        }

        String poolOf(@Nullable Record options) {
            return options == null ? "" : game.options().orElseThrow().poolOf(options);
        }

        Format formatOf(@Nullable Record options) {
            return formats.apply(options);
        }

        boolean looksUpRatings() {
            return ratings != null;
        }

        double ratingOf(String player) throws Exception {
            if (ratings == null) {
                throw new Refusal("the queue no longer looks ratings up; try again");
            }
            return ratings.of(player);
        }
    }

    private final RoomType<?, ?> game;
    private final Endpoint<Up, Down> endpoint;
    private final Rules rules;

    private Matchmaker(RoomType<?, ?> game, Rules rules) {
        if (game.duplicates().equals(Optional.of(Duplicates.SEPARATE))) {
            throw new IllegalArgumentException("a seat cannot be reserved in a room that keeps duplicates separate");
        }
        this.game = game;
        this.endpoint = QueueProtocol.endpointOf(game.endpoint());
        this.rules = rules;
    }

    /** A queue for matches of one format. */
    public static Matchmaker of(RoomType<?, ?> game, Format format) {
        if (format.players() > game.seats()) {
            throw new IllegalArgumentException(
                    "a match of " + format.players() + " does not fit in " + game.seats() + " seats");
        }
        return new Matchmaker(game, new Rules(game.endpoint(), options -> format, Rule.byRating(), null));
    }

    /**
     * A queue whose format follows the options.
     *
     * @param formats may look at the matching fields alone. Throw a {@link Refusal} to turn a ticket away.
     */
    public static <O extends Record> Matchmaker of(RoomType<?, ?> game, Class<O> options, Function<O, Format> formats) {
        if (game.endpoint()
                .options()
                .filter(declared -> declared.type() == options)
                .isEmpty()) {
            throw new IllegalArgumentException(game.endpoint().name() + " has no options of " + options.getName());
        }
        return new Matchmaker(
                game,
                new Rules(
                        game.endpoint(),
                        given -> formats.apply(options.cast(requireNonNull(given))),
                        Rule.byRating(),
                        null));
    }

    /** In place of {@link Rule#byRating}. */
    public Matchmaker withRule(Rule rule) {
        return new Matchmaker(game, new Rules(rules.game(), rules.formats(), rule, rules.ratings()));
    }

    /** Has ratings looked up, in place of those that clients name. */
    public Matchmaker withRatings(Ratings ratings) {
        return new Matchmaker(game, new Rules(rules.game(), rules.formats(), rules.rule(), ratings));
    }

    @Override
    public void attach(Room<?, ?> served) {
        Roster.of(served).attach(served, new Address(endpoint.name(), QueueProtocol.ROOM), game.endpoint());
    }

    @Override
    public Endpoint<Up, Down> endpoint() {
        return endpoint;
    }

    @Override
    public void setUp(Room<Up, Down> room) {
        if (!room.name().equals(QueueProtocol.ROOM)) {
            throw new Refusal("a queue's room is named " + QueueProtocol.ROOM);
        }
        new QueueRoom(room, rules).setUp();
    }

    @Override
    public Optional<Duplicates> duplicates() {
        return Optional.of(Duplicates.REPLACE);
    }

    @Override
    public boolean durable() {
        return game.durable();
    }
}
