package dev.statewire.room.quota;

import dev.statewire.room.Denied;
import dev.statewire.session.Refusal;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** What one identity has on this server, and in its store. Safe for any thread. */
public final class Account implements AutoCloseable {
    /** How long the store's word on the identity counts. */
    private static final long FRESH_MS = 1000;

    /** Changed by {@link Quotas} alone. */
    volatile int holders;

    private final String id;
    private final Quotas quotas;
    private final AtomicLong bufferedBytes = new AtomicLong();
    private final Unconfirmed sent = new Unconfirmed(this::forgetIfUnused);
    private int links;
    private int sessions;
    private int rooms;

    /** Its sessions, and what it has brought to the running rooms that it has been in since they started. */
    private long memoryBytes;

    /** See {@link WokenBytes}. */
    private long wokenBytes;

    /** What the store had for it, and what has changed since that the store has not been told. */
    private long storedBytes;

    private long unreportedBytes;
    private long askedAtMs = Long.MIN_VALUE / 2;
    private CompletableFuture<?> asked = CompletableFuture.allOf();

    Account(String id, Quotas quotas) {
        this.id = id;
        this.quotas = quotas;
    }

    public String id() {
        return id;
    }

    /** What its sessions hold of messages that it has not confirmed. */
    AtomicLong bufferedBytes() {
        return bufferedBytes;
    }

    /** The account outlasts that, so that leaving and coming back does not clear it. */
    Unconfirmed sent() {
        return sent;
    }

    private void forgetIfUnused() {
        if (holders == 0) {
            quotas.forgetIfUnused(this);
        }
    }

    /** Each session may have a link that is dead, or closing, beside its own. */
    public synchronized void addLink() throws Denied {
        int limit = quotas.limits.sessionsPerIdentity();
        if (links >= Math.max(limit + 1L, Math.min(2L * limit, quotas.limits.connections() / 4 * 3L))) {
            throw deny(Quota.SESSIONS_PER_IDENTITY, limit);
        }
        links++;
    }

    public synchronized void removeLink() {
        links--;
    }

    /** Before it gets one more seat, which takes so many bytes, and gives so many up. */
    synchronized void requireSeat(long bytes, int freed) throws Denied {
        if (quotas.sessions.get() - freed >= quotas.limits.sessions()) {
            throw deny(Quota.SESSIONS, quotas.limits.sessions());
        } else if (sessions - freed >= quotas.limits.sessionsPerIdentity()) {
            throw deny(Quota.SESSIONS_PER_IDENTITY, quotas.limits.sessionsPerIdentity());
        }
        // One who is at its limit must still get in, to delete something.
        boolean usual = bytes <= 2 * Ledger.SEAT_BYTES;
        Quota reached = !usual
                ? reachedBy(bytes, false)
                : quotas.memory().allows(sessions * bytes, bytes) ? null : Quota.ROOM_MEMORY;
        if (reached != null) {
            throw deny(reached, limitOf(reached));
        }
    }

    synchronized void addSeats(int seats, long bytes) {
        sessions += seats;
        quotas.sessions.addAndGet(seats);
        memoryBytes += bytes;
    }

    /**
     * Counts a room that it makes or wakes, until {@link #removeRoom}.
     *
     * @param stored whether that adds a room to the store
     */
    synchronized void addRoom(boolean stored) throws Denied {
        if (rooms >= quotas.limits.roomsPerIdentity()) {
            throw deny(Quota.ROOMS_PER_IDENTITY, quotas.limits.roomsPerIdentity());

        } else if (!quotas.memory().allows(rooms == 0 ? 0 : memoryBytes, Ledger.ROOM_BYTES)) {
            throw deny(Quota.ROOM_MEMORY, quotas.memory().limit());
        }
        Quota reached = stored ? storageReachedBy(Ledger.ROOM_BYTES, quotas.space::allows) : null;
        if (reached != null) {
            throw deny(reached, limitOf(reached));
        }
        rooms++;
    }

    synchronized void removeRoom() {
        rooms--;
    }

    /** Before a stored room of at least this size is loaded for it. */
    synchronized void requireWake(long bytes) throws Denied {
        long share = quotas.shares.memoryBytes();
        boolean light = bytes <= RoomMemory.LIGHT_BYTES && bytes * rooms <= share;
        if (!light && memoryBytes + wokenBytes >= share) {
            throw deny(Quota.MEMORY_PER_IDENTITY, share);
        }
    }

    /** Checks and counts as one, since it can ask for any number of rooms at once. */
    synchronized void wake(long bytes) throws Denied {
        requireWake(bytes);
        wokenBytes += bytes;
    }

    synchronized void addWoken(long bytes) {
        wokenBytes += bytes;
    }

    /** @param storedToo whether it is a change to a room that is stored */
    synchronized void addBytes(long bytes, boolean storedToo) {
        memoryBytes += bytes;
        unreportedBytes += storedToo ? bytes : 0;
    }

    /** The store has been told of so much. */
    synchronized void reported(long bytes) {
        unreportedBytes -= bytes;
        storedBytes += bytes;
    }

    /** Before it brings so much more. Throws a {@link Refusal} past a limit. */
    synchronized void requireGrowth(long bytes, boolean storedToo) {
        refuse(reachedBy(bytes, storedToo));
    }

    /**
     * Before a room handles its message of this size. What the room's own objects keep of that is only known afterwards, so
     * this leaves it some way past a limit in which to delete, and then throws a {@link Refusal}.
     */
    synchronized void requireHearing(long bytes, boolean storedToo) {
        RoomMemory memory = quotas.memory();
        if (memoryBytes / 2 > quotas.shares.memoryBytes()) {
            refuse(Quota.MEMORY_PER_IDENTITY);
        } else if (storedToo && (storedBytes + unreportedBytes) / 2 > quotas.shares.storageBytes()) {
            refuse(Quota.STORAGE_PER_IDENTITY);
        } else if (memoryBytes + bytes > RoomMemory.LIGHT_BYTES
                && memory.used() + bytes - memory.limit() > memory.limit() / 8) {
            refuse(Quota.ROOM_MEMORY);
        }
    }

    private @Nullable Quota reachedBy(long bytes, boolean storedToo) {
        if (memoryBytes + bytes > quotas.shares.memoryBytes()) {
            return Quota.MEMORY_PER_IDENTITY;
        } else if (!quotas.memory().allows(memoryBytes, bytes)) {
            return Quota.ROOM_MEMORY;
        }
        return storedToo ? storageReachedBy(bytes, quotas.space::allowsInRunningRoom) : null;
    }

    private @Nullable Quota storageReachedBy(long bytes, LongPredicate hasSpace) {
        long total = storedBytes + unreportedBytes + bytes;
        return total > quotas.shares.storageBytes()
                ? Quota.STORAGE_PER_IDENTITY
                : hasSpace.test(total) ? null : Quota.STORAGE;
    }

    private long limitOf(Quota bytes) {
        return switch (bytes) {
            case MEMORY_PER_IDENTITY -> quotas.shares.memoryBytes();
            case STORAGE_PER_IDENTITY -> quotas.shares.storageBytes();
            case STORAGE -> quotas.space.limit();
            default -> quotas.memory().limit();
        };
    }

    private void refuse(@Nullable Quota reached) {
        if (reached == Quota.STORAGE || reached == Quota.STORAGE_PER_IDENTITY) {
            var unused = askStore(); // Space may have been freed elsewhere.
        }
        if (reached != null) {
            throw new Refusal(quotas.refusals().add(reached, limitOf(reached), id));
        }
    }

    private Denied deny(Quota quota, long limit) {
        return quotas.refusals().deny(quota, limit, id);
    }

    /** Completes, and never fails, when what the store has for the identity is known as well as it can be. */
    public synchronized CompletableFuture<?> askStore() {
        long nowMs = quotas.clock.millis();
        if (asked.isDone() && Math.abs(nowMs - askedAtMs) >= FRESH_MS) {
            askedAtMs = nowMs;
            asked = quotas.askStore(id).handle((bytes, failure) -> failure == null && setStored(bytes));
        }
        return asked;
    }

    private synchronized boolean setStored(long bytes) {
        storedBytes = bytes;
        return true;
    }

    @Override
    public void close() {
        quotas.close(this);
    }
}
