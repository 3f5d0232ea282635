package dev.statewire.room.placement;

import dev.statewire.endpoint.RoomCode;
import dev.statewire.endpoint.RoomOptions;
import dev.statewire.internal.Lazy;
import dev.statewire.internal.Sha256;
import dev.statewire.internal.Text;
import dev.statewire.store.RoomStore;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/** The key that all servers of one store share, and that lasts as long as the store. Safe for any thread. */
public final class StoreSecret {
    private static final int BYTES = 32;

    private final RoomStore store;
    /** What the store is offered, should it have none. */
    private final Supplier<String> candidate;

    public StoreSecret(RoomStore store, RandomGenerator random) {
        this.store = store;
        this.candidate = new Lazy<>(() -> Text.random(random, BYTES));
    }

    /** What only these servers can work out from the text. It fails while the store cannot be asked. */
    public CompletableFuture<byte[]> sign(String purpose, String text) {
        return store.secret(candidate.get()).thenApply(secret -> Sha256.hmac(secret, purpose + " " + text));
    }

    /**
     * The name of a new room, the same for each repeat of one request.
     *
     * @param creator names that request
     * @param pool is left out of the name of a private room
     */
    public CompletableFuture<String> roomName(String creator, boolean isPrivate, String pool) {
        return sign("room", creator)
                .thenApply(digest -> isPrivate
                        ? RoomCode.roomFrom(ByteBuffer.wrap(digest).getLong())
                        : RoomOptions.inPool(Base64.getUrlEncoder().encodeToString(Arrays.copyOf(digest, 9)), pool));
    }
}
