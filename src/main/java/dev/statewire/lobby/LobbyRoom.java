package dev.statewire.lobby;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Address;
import dev.statewire.internal.Json;
import dev.statewire.internal.RateLimits;
import dev.statewire.lobby.LobbyProtocol.ConfirmListing;
import dev.statewire.lobby.LobbyProtocol.Down;
import dev.statewire.lobby.LobbyProtocol.Follow;
import dev.statewire.lobby.LobbyProtocol.Notice;
import dev.statewire.lobby.LobbyProtocol.PutListing;
import dev.statewire.lobby.LobbyProtocol.RemoveListing;
import dev.statewire.lobby.LobbyProtocol.Unfollow;
import dev.statewire.lobby.LobbyProtocol.Up;
import dev.statewire.room.Calls;
import dev.statewire.room.Member;
import dev.statewire.room.Room;
import dev.statewire.room.SendTo;
import dev.statewire.session.Refusal;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The handlers of one game's lobby. */
final class LobbyRoom {
    /** A new list looks through all rows. */
    private static final int FOLLOWS_PER_MINUTE = 120;

    /** A room says when it closes. One that was lost or set aside cannot, so those that are long silent are asked. */
    private static final Duration SILENCE = Duration.ofMinutes(10);

    /** For an empty room that may be asleep, since the question wakes it. */
    private static final Duration SLEEPERS_SILENCE = Duration.ofDays(1);

    private static final Duration SWEEP_INTERVAL = Duration.ofSeconds(10);
    private static final int ROOMS_PER_SWEEP = 200;

    /** Its name is stored. */
    record Sweep() {}

    private final Room<Up, Down> room;
    private final String game;
    private final List<String> fields;
    private final Followers followers;
    private final Listings listings;
    private final RateLimits follows;

    /**
     * @param fields that a query may name
     * @param sleepy whether the game's rooms sleep
     */
    LobbyRoom(Room<Up, Down> room, List<String> fields, boolean sleepy) {
        this.room = room;
        this.game = room.address().mainEndpoint();
        this.fields = fields;
        this.followers = new Followers(room, this::rows);
        this.listings = new Listings(
                room.world(), row -> sleepy && row.players() == 0 ? SLEEPERS_SILENCE : SILENCE, followers::changed);
        this.follows = new RateLimits(FOLLOWS_PER_MINUTE, room::instant);
    }

    private Collection<Row> rows() {
        return listings.all();
    }

    void setUp() {
        room.onCreate(this::planSweep);
        room.onRestore(listings::restore);
        room.onRestore(followers::restore);
        room.onEvent(Sweep.class, due -> sweep());

        room.on(Follow.class, this::follow);
        room.on(Unfollow.class, (from, unfollow) -> followers.unfollow(from, String.valueOf(unfollow.list())));
        room.onTakeOver(followers::unfollowAll);
        room.onLeave((member, why) -> followers.unfollowAll(member));

        Calls calls = room.calls();
        calls.on(PutListing.class, put -> listings.put(put, room.instant()));
        calls.on(RemoveListing.class, remove -> listings.remove(remove.room()));
        calls.answer(Lobby.Find.class, find -> new View("", checked(find.query()), rows()).rows());
        calls.answer(SendTo.class, this::passOn);
        calls.onAnswer(ConfirmListing.class, (asked, answer) -> {
            if (!Boolean.TRUE.equals(answer.value())) {
                listings.remove(requireNonNull(answer.from().room()), asked.version());
            }
        });
    }

    private Query checked(@Nullable Query given) {
        Query query = Objects.requireNonNullElseGet(given, Query::all);
        query.check(fields);
        return query;
    }

    private void follow(Member<Up, Down> from, Follow follow) {
        if (!follows.take(from.identity())) {
            throw new Refusal("a player begins at most " + FOLLOWS_PER_MINUTE + " lists a minute");
        }
        followers.follow(from, String.valueOf(follow.list()), checked(read(follow.query())));
    }

    private static @Nullable Query read(@Nullable JsonNode query) {
        try {
            return query == null ? null : Json.mapper().treeToValue(query, Query.class);
        } catch (JsonProcessingException e) {
            throw new Refusal("not a valid query: " + Json.problem(e));
        }
    }

    private int passOn(SendTo order) {
        List<Member<Up, Down>> members = room.membersOf(order.player());
        room.sendTo(members, new Notice(order.type(), order.message()));
        return members.size();
    }

    private void planSweep() {
        room.setTimer("sweep", SWEEP_INTERVAL, new Sweep());
    }

    private void sweep() {
        planSweep();
        listings.takeSilent(ROOMS_PER_SWEEP, room.instant())
                .forEach((name, version) -> room.calls().call(new Address(game, name), new ConfirmListing(version)));
    }
}
