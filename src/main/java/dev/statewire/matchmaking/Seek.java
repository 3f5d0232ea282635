package dev.statewire.matchmaking;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Json;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a player asks a queue for. Immutable.
 *
 * @param options those of the game's endpoint. Only tickets whose options match are matched.
 * @param properties for the {@link Rule} and the room; at most 1 KiB
 * @param party a secret that its players have agreed on; null for one who plays alone
 * @param ticket a random name, by which a client that has lost its session finds how its ticket ended
 */
public record Seek(
        double rating,
        @Nullable JsonNode options,
        Map<String, String> properties,
        @Nullable String party,
        int partySize,
        @Nullable String ticket)
        implements QueueProtocol.Up {
    public Seek {
        properties = Collections.unmodifiableMap(properties == null ? Map.of() : new TreeMap<>(properties));
    }

    /** For a game with no ratings, or whose server {@linkplain Matchmaker#withRatings looks them up}. */
    public static Seek any() {
        return rated(0);
    }

    public static Seek rated(double rating) {
        return new Seek(rating, null, Map.of(), null, 0, null);
    }

    public Seek withOptions(Record given) {
        return new Seek(rating, Json.mapper().valueToTree(given), properties, party, partySize, ticket);
    }

    public Seek withProperty(String name, String value) {
        Map<String, String> all = new TreeMap<>(properties);
        all.put(name, value);
        return new Seek(rating, options, all, party, partySize, ticket);
    }

    /** To be matched in one team with the others who name this party, once all of them wait. */
    public Seek inParty(String secret, int size) {
        return new Seek(rating, options, properties, secret, size, ticket);
    }

    Seek named(String name) {
        return new Seek(rating, options, properties, party, partySize, name);
    }
}
