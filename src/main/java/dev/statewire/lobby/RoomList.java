package dev.statewire.lobby;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.client.Client;
import dev.statewire.client.Subscription;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.Json;
import dev.statewire.lobby.LobbyProtocol.Changed;
import dev.statewire.lobby.LobbyProtocol.Down;
import dev.statewire.lobby.LobbyProtocol.Follow;
import dev.statewire.lobby.LobbyProtocol.Notice;
import dev.statewire.lobby.LobbyProtocol.Shown;
import dev.statewire.lobby.LobbyProtocol.Up;
import dev.statewire.session.Reason;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A live list of a game's rooms, on a connection of its own. It keeps up through reconnects. Safe for any thread.
 *
 * @param <L> the endpoint's listing
 */
public final class RoomList<L> implements AutoCloseable {
    private static final String LIST = "list";

    private final Client<Up, Down> client;
    private final Endpoint<?, ?> game;
    private final Class<L> cardType;
    private final List<Consumer<List<Listing<L>>>> listeners = new CopyOnWriteArrayList<>();
    private final CompletableFuture<RoomList<L>> shown = new CompletableFuture<>();
    private volatile Query query;
    private volatile List<Listing<L>> rooms = List.of();
    /** Null before the first. Used by the client's listeners alone. */
    private @Nullable Shown view;

    private RoomList(Client.Builder<?, ?> player, Class<L> cardType, Query query) {
        this.game = player.endpoint();
        this.cardType = cardType;
        this.query = query;
        // With a key of its own, it is not taken for another list of the same player.
        this.client = player.sibling(LobbyProtocol.endpointOf(game))
                .key(UUID.randomUUID().toString())
                .room(LobbyProtocol.ROOM)
                .build();
    }

    /**
     * Completes with the first rows. It fails as a connection or a request does.
     *
     * @param player says which game, on which server, and as whom
     */
    @SuppressWarnings("FutureReturnValueIgnored") // The failure is passed on.
    public static <L> CompletableFuture<RoomList<L>> follow(
            Client.Builder<?, ?> player, Class<L> cardType, Query query) {
        RoomList<L> list = new RoomList<>(player, cardType, query);
        list.client.on(Shown.class, list::show);
        list.client.on(Changed.class, list::change);
        list.client.onSessionLost(why -> list.client.request(requestFor(list.query), ChronoUnit.YEARS.getDuration()));
        list.client.connect().thenCompose(connected -> list.setQuery(query)).whenComplete((followed, failure) -> {
            if (failure != null) {
                list.close();
                list.shown.completeExceptionally(failure);
            }
        });
        return list.shown;
    }

    /** Shows other rooms from now on. If the lobby rejects the query, the list goes on as it was. */
    public CompletableFuture<Void> setQuery(Query next) {
        return client.request(requestFor(next)).answer().thenRun(() -> query = next);
    }

    private static Follow requestFor(Query query) {
        return new Follow(LIST, Json.mapper().valueToTree(query));
    }

    /** As they are now. */
    public List<Listing<L>> rooms() {
        return rooms;
    }

    /** Hears of the whole list after each change. */
    public Subscription onChange(Consumer<List<Listing<L>>> listener) {
        listeners.add(listener);
        return () -> listeners.remove(listener);
    }

    /** Hears of the game's messages of this type that are {@linkplain dev.statewire.room.Backend#send sent to the player} whom the token names. */
    public <M> Subscription on(Class<M> type, Consumer<M> listener) {
        return client.on(
                Notice.class,
                notice -> game.read(notice.type(), notice.message())
                        .filter(type::isInstance)
                        .map(type::cast)
                        .ifPresent(listener));
    }

    /** Completes when it has stopped following, whoever ended it. */
    public CompletableFuture<Reason> closed() {
        return client.closed();
    }

    @Override
    public void close() {
        client.close();
    }

    private void show(Shown all) {
        try {
            publish(all.rows().stream().map(this::typed));
            view = all;
            shown.complete(this);
        } catch (IllegalArgumentException unreadable) {
            if (!shown.completeExceptionally(unreadable)) {
                throw unreadable;
            }
            close();
        }
    }

    private void change(Changed change) {
        if (view != null && view.view().equals(change.view())) {
            List<Listing<L>> next = new ArrayList<>(rooms);
            next.removeIf(row -> row.room().equals(change.gone()));
            if (change.row() != null) {
                next.add(change.index(), typed(change.row()));
            }
            publish(next.stream().limit(view.limit()));
        }
    }

    private Listing<L> typed(Listing<JsonNode> row) {
        return row.withCard(Json.mapper().convertValue(row.card(), cardType));
    }

    private void publish(Stream<Listing<L>> rows) {
        rooms = rows.toList();
        listeners.forEach(listener -> listener.accept(rooms));
    }
}
