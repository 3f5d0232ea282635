package dev.statewire.room.quota;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.room.Denied;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The identity that has made or woken a room. The room counts against it until that stops running. */
public final class Sponsor {
    /** For a room that the server starts of itself. */
    public static final Sponsor NONE = new Sponsor(null);

    private final @Nullable Account account;
    private final AtomicBoolean ended = new AtomicBoolean();
    private volatile long wokenBytes;

    private Sponsor(@Nullable Account account) {
        this.account = account;
    }

    /**
     * Fails with a {@link Denied} if the identity, or the server, can have no more.
     *
     * @param stores whether a room is added to the store
     */
    public static CompletableFuture<Sponsor> of(Quotas quotas, String id, boolean stores) {
        Account account = quotas.open(id);
        return (stores ? account.askStore() : CompletableFuture.allOf()).thenCompose(known -> {
            try {
                account.addRoom(stores);
                return completedFuture(new Sponsor(account));
            } catch (Denied e) {
                account.close();
                return failedFuture(e);
            }
        });
    }

    /** A new room is charged to its maker for as long as it exists. On the room's thread, as is the next. */
    public void made(Ledger room) {
        if (account != null) {
            room.charge(account.id(), Ledger.ROOM_BYTES);
        }
    }

    /** What others have brought to the room keeps it from waking ever more, and from nothing else. */
    public void woke(Ledger room) {
        if (account != null) {
            wokenBytes = Math.max(0, room.bytes() - room.chargeOf(account.id()));
            account.addWoken(wokenBytes);
        }
    }

    /** The room has stopped, or never started. Only the first call counts. */
    public void end() {
        if (account != null && !ended.getAndSet(true)) {
            account.addWoken(-wokenBytes);
            account.removeRoom();
            account.close();
        }
    }
}
