package dev.statewire.lobby;

import dev.statewire.internal.Json;
import dev.statewire.internal.Sha256;
import dev.statewire.lobby.LobbyProtocol.Changed;
import dev.statewire.lobby.LobbyProtocol.Down;
import dev.statewire.lobby.LobbyProtocol.Shown;
import dev.statewire.lobby.LobbyProtocol.Up;
import dev.statewire.room.Member;
import dev.statewire.room.Room;
import dev.statewire.session.Refusal;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Who follows which lists in a lobby. Equal queries share one {@link View}, and one message for each change. Used on the lobby's thread. */
final class Followers {
    private static final int MAX_LISTS = 4;
    private static final int MAX_NAME_CHARS = 64;
    /** Each change of a row is tried on each view. */
    private static final int MAX_VIEWS = 10_000;

    /**
     * On a member's entity. Its name is stored.
     *
     * @param queries as JSON, by the client's name for each list
     */
    record Follows(Map<String, String> queries) {}

    private record Shared(View view, Set<Member<Up, Down>> members) {}

    private final Room<Up, Down> lobby;
    private final Supplier<Collection<Row>> rows;
    /** By their queries, as JSON. */
    private final Map<String, Shared> views = new LinkedHashMap<>();

    Followers(Room<Up, Down> lobby, Supplier<Collection<Row>> rows) {
        this.lobby = lobby;
        this.rows = rows;
        lobby.world().declare(Follows.class);
    }

    /** Once the rows are restored. Each view is then as its clients have it, since a change is stored with its messages. */
    void restore() {
        lobby.members()
                .forEach(member -> listsOf(member)
                        .values()
                        .forEach(query -> share(query).members().add(member)));
    }

    private Map<String, String> listsOf(Member<Up, Down> member) {
        return new TreeMap<>(lobby.world()
                .find(member.entity(), Follows.class)
                .map(Follows::queries)
                .orElse(Map.of()));
    }

    private Shared share(String query) {
        return views.computeIfAbsent(
                query,
                first -> new Shared(
                        new View(Sha256.hex(query, 16), Json.parse(query, Query.class), rows.get()),
                        new LinkedHashSet<>()));
    }

    /** In place of any list of the same name. */
    void follow(Member<Up, Down> member, String list, Query wanted) {
        String query = Json.text(wanted);
        Map<String, String> lists = listsOf(member);
        String before = lists.put(list, query);
        if (list.length() > MAX_NAME_CHARS) {
            throw new Refusal("a list's name has at most " + MAX_NAME_CHARS + " characters");
        } else if (lists.size() > MAX_LISTS) {
            throw new Refusal("a client follows at most " + MAX_LISTS + " lists");
        } else if (views.size() >= MAX_VIEWS && !views.containsKey(query)) {
            throw new Refusal("the lobby is at its limit of " + MAX_VIEWS + " different queries");
        }
        update(member, lists, before);
        Shared shared = share(query);
        shared.members().add(member);
        member.send(
                new Shown(list, shared.view().id, wanted.limit(), shared.view().rows()));
    }

    void unfollow(Member<Up, Down> member, String list) {
        Map<String, String> lists = listsOf(member);
        update(member, lists, lists.remove(list));
    }

    void unfollowAll(Member<Up, Down> member) {
        listsOf(member).keySet().forEach(list -> unfollow(member, list));
    }

    private void update(Member<Up, Down> member, Map<String, String> lists, @Nullable String dropped) {
        lobby.world().set(member.entity(), new Follows(lists));
        if (dropped != null && !lists.containsValue(dropped)) {
            views.computeIfPresent(
                    dropped,
                    (same, shared) ->
                            shared.members().remove(member) && shared.members().isEmpty() ? null : shared);
        }
    }

    void changed(@Nullable Row before, @Nullable Row now) {
        for (Shared shared : views.values()) {
            Changed change = shared.view().change(before, now);
            if (change != null) {
                lobby.sendTo(shared.members(), change);
            }
        }
    }
}
