package dev.statewire.room;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Request;
import dev.statewire.endpoint.RoomOptions;
import dev.statewire.internal.Internal;
import dev.statewire.internal.Json;
import dev.statewire.internal.NotStored;
import dev.statewire.internal.Sha256;
import dev.statewire.internal.Text;
import dev.statewire.room.call.Creation;
import dev.statewire.room.call.Envelope;
import dev.statewire.room.call.Reply;
import dev.statewire.room.placement.RoomDirectory;
import dev.statewire.room.placement.StoreSecret;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.session.Call;
import dev.statewire.session.Call.Outcome;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * What the application's own code does with rooms, whichever server of the cluster runs them. Safe for any thread.
 *
 * <p>Each operation is tried for 30 seconds, through a move or a crash, and takes effect once. One that has a key does so
 * however often it is asked for. A future fails with a {@link Call.Failed}. It completes on a thread of the server's: do
 * not block in what follows it.
 */
@NotStored
public final class Backend {
    private static final int MAX_KEY_CHARS = 255;
    private static final int KEY_BYTES = 18;

    /** A room that runs, and its taken seats. For one on another server they may be a second old. */
    public record Running(Address address, int players) {}

    private final Map<String, RoomDefinition> definitions;
    private final RoomDirectory directory;
    private final StoreSecret secret;
    private final int maxBytes;
    private final RandomGenerator random;

    Backend(
            Map<String, RoomDefinition> definitions,
            RoomDirectory directory,
            StoreSecret secret,
            int maxBytes,
            RandomGenerator random) {
        this.definitions = definitions;
        this.directory = directory;
        this.secret = secret;
        this.maxBytes = maxBytes;
        this.random = random;
    }

    /** Gives what the room's {@linkplain Calls#answer handler} answers, or null. A room that sleeps is woken. */
    public <R> CompletableFuture<R> call(Address room, Request<R> call) {
        return call(room, call, null);
    }

    /**
     * The same, but a repeat with this key gets the first one's answer. The room remembers its last 10,000 keys for a day.
     *
     * @param key up to 255 characters; null for none
     */
    @SuppressWarnings({"unchecked", "NullAway"}) // It was read as the call's answer, and null means acknowledged.
    public <R> CompletableFuture<R> call(Address room, Request<R> call, @Nullable String key) {
        return deliver(Envelope.of(room, keyOf(key), key != null, call, null)).thenApply(reply -> {
            Answer<Object> answer = reply.toAnswer(room, call.getClass());
            if (!answer.succeeded()) {
                throw new Call.Failed(answer.outcome(), answer.problem());
            }
            return (R) answer.value();
        });
    }

    /** The same in JSON. */
    @Internal
    public CompletableFuture<Reply> call(Address room, String type, String body, @Nullable String key) {
        if (type.isEmpty()) {
            throw new IllegalArgumentException("a call needs a type");
        }
        return deliver(new Envelope(room, keyOf(key), key != null, type, body, null, false));
    }

    /** Makes a room, and gives its address once it is stored. If nobody has come in a minute, it counts as empty. */
    public CompletableFuture<Address> create(NewRoom room) {
        return create(room, null);
    }

    /** The same, but a repeat with this key gets the same room for as long as that exists. */
    public CompletableFuture<Address> create(NewRoom room, @Nullable String key) {
        RoomDefinition definition = definitions.get(room.endpoint());
        if (room.isPrivate() && room.name() != null) {
            throw new IllegalArgumentException("a private room is named after its code");
        } else if (definition == null) {
            return failedFuture(
                    new Call.Failed(Outcome.NOT_SENT, "there is no endpoint " + Text.quoted(room.endpoint())));
        }
        String creator = Sha256.hex(Json.bytes(Arrays.asList(keyOf(key), room.endpoint())));
        try {
            RoomOptions declared = definition.endpoint().options().orElse(null);
            if (declared == null && room.options() != null) {
                throw new IllegalArgumentException(room.endpoint() + " has no options");
            }
            Record options =
                    declared == null ? null : declared.read(Json.mapper().valueToTree(room.options()));

            Creation creation = new Creation(
                    RoomOptions.encode(options), creator, room.name() == null && !room.isPrivate(), true, null);
            return create(room, creation, declared == null || options == null ? "" : declared.poolOf(options), 0);
        } catch (IllegalArgumentException unfit) {
            return failedFuture(new Call.Failed(Outcome.REJECTED, String.valueOf(unfit.getMessage())));
        }
    }

    /** @param draws how many of the names that were drawn for it are in use */
    private CompletableFuture<Address> create(NewRoom room, Creation creation, String pool, int draws) {
        CompletableFuture<Address> named = room.name() != null
                ? completedFuture(new Address(room.endpoint(), room.name()))
                : directory
                        .router()
                        .ask(() -> secret.roomName(creation.creator() + draws, room.isPrivate(), pool))
                        .thenApply(name -> new Address(room.endpoint(), name));
        return named.thenCompose(address -> directory
                .send(Envelope.of(address, "", false, null, creation))
                .thenCompose(reply -> reply.equals(Reply.EXISTS) && room.name() == null
                        ? create(room, creation, pool, draws + 1)
                        : succeeded(reply).thenApply(made -> address)));
    }

    /** The rooms that run, private ones included, by their addresses. Those that sleep are left out. */
    public CompletableFuture<List<Running>> list() {
        return directory
                .rooms()
                .thenApply(rooms -> rooms.entrySet().stream()
                        .map(room -> new Running(room.getKey(), room.getValue()))
                        .sorted(Comparator.comparing(room -> room.address().toString()))
                        .toList());
    }

    /**
     * Sends a message to a player in each room that they are in, if its endpoint has a message of that name; a lobby and a queue
     * pass on those of their game. It waits for one who is reconnecting. Gives the number of members who were sent it, which is
     * 0 for a player who is nowhere.
     *
     * @param player a {@link Member#identity}
     */
    public CompletableFuture<Integer> send(String player, Object message) {
        return send(player, message, null);
    }

    /** The same, but each room sends it once for this player and key. One that they enter between two attempts sends it too. */
    public CompletableFuture<Integer> send(String player, Object message, @Nullable String key) {
        return send(SendTo.of(player, message), key);
    }

    /** The same in JSON. */
    @Internal
    public CompletableFuture<Integer> send(SendTo order, @Nullable String key) {
        return deliver(Envelope.of(null, keyOf(key), key != null, order, null))
                .thenApply(reply -> Integer.valueOf(reply.text()));
    }

    private CompletableFuture<Reply> deliver(Envelope call) {
        return call.oversize(maxBytes)
                .map(problem -> completedFuture(Reply.rejected(problem)))
                .orElseGet(() -> directory.send(call))
                .thenCompose(Backend::succeeded);
    }

    private static CompletableFuture<Reply> succeeded(Reply reply) {
        return reply.succeeded()
                ? completedFuture(reply)
                : failedFuture(new Call.Failed(reply.outcome(), reply.text()));
    }

    /** Those of rooms' own calls have no colon. */
    private String keyOf(@Nullable String given) {
        if (given != null && (given.isEmpty() || given.length() > MAX_KEY_CHARS)) {
            throw new IllegalArgumentException("a key has 1 to " + MAX_KEY_CHARS + " characters");
        }
        return given == null ? ":" + Text.random(random, KEY_BYTES) : "key:" + given;
    }
}
