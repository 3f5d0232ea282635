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

    private Sponsor(@Nullable Account account) {
        this.account = account;
    }

    /**
     * Fails with a {@link Denied} if the identity, or the server, can have no more.
     *
     * @param stores whether a room is added to the store
     * @param storedBytes the size of the room that is woken; 0 for a new one
     */
    public static CompletableFuture<Sponsor> of(Quotas quotas, String id, boolean stores, long storedBytes) {
        Account account = quotas.open(id);
        return (stores ? account.askStore() : CompletableFuture.allOf()).thenCompose(known -> {
            try {
                account.requireWake(storedBytes);
                account.addRoom(stores);
                return completedFuture(new Sponsor(account));
            } catch (Denied e) {
                account.close();
                return failedFuture(e);
            }
        });
    }

    /** Empty for the server itself. */
    public String id() {
        return account == null ? "" : account.id();
    }

    /** A new room is charged to its maker for as long as it exists. On the room's thread, as is the next. */
    public void made(Ledger room) {
        if (account != null) {
            room.charge(account.id(), Ledger.ROOM_BYTES);
        }
    }

    /** Throws if it has woken too much already. */
    public void woke(Ledger room) throws Denied {
        if (account != null) {
            room.wakeFor(account);
        }
    }

    /** The room has stopped, or never started. Only the first call counts. */
    public void end() {
        if (account != null && !ended.getAndSet(true)) {

            account.removeRoom();
            account.close();
        }
    }
}
