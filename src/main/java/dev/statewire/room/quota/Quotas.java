package dev.statewire.room.quota;

import dev.statewire.room.Limits;
import dev.statewire.store.RoomStore;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** What one server's clients have together, and an {@link Account} for each identity that has anything. Safe for any thread. */
public final class Quotas {
    /** The limits that each growth is held to. */
    record Shares(long memoryBytes, long storageBytes) {}

    final Limits limits;
    final Shares shares;
    final InstantSource clock;
    final StoreSpace space;
    final AtomicInteger sessions = new AtomicInteger();

    private final RoomMemory memory;
    private final Refusals refusals;
    private final Function<String, CompletableFuture<RoomStore.Usage>> store;
    private final Map<String, Account> accounts = new HashMap<>();

    /** @param store is asked about one identity */
    public Quotas(Limits limits, InstantSource clock, Function<String, CompletableFuture<RoomStore.Usage>> store) {
        this.limits = limits;
        this.shares = new Shares(limits.memoryPerIdentityBytes(), limits.storagePerIdentityBytes());
        this.clock = clock;
        this.store = store;
        this.space = new StoreSpace(limits.storageBytes());
        this.memory = new RoomMemory(limits.roomMemoryBytes());
        this.refusals = new Refusals(clock);
    }

    /** For a room that runs by itself, as in a replay. */
    public static Quotas none() {
        Limits endless = new Limits() {
            @Override
            public long roomMemoryBytes() {
                return Long.MAX_VALUE / 4;
            }
        };
        return new Quotas(endless, InstantSource.system(), id -> new CompletableFuture<>());
    }

    public RoomMemory memory() {
        return memory;
    }

    public Refusals refusals() {
        return refusals;
    }

    /** The identity's account, which lasts until each who has opened it has closed it. */
    public synchronized Account open(String id) {
        Account account = accounts.computeIfAbsent(id, first -> new Account(id, this));
        account.holders = account.holders + 1;
        return account;
    }

    synchronized void close(Account account) {
        account.holders = account.holders - 1;
        forgetIfUnused(account);
    }

    synchronized void forgetIfUnused(Account account) {
        if (account.holders == 0 && account.sent().bytes() == 0) {
            accounts.remove(account.id(), account);
        }
    }

    /** How many identities have anything here. */
    public synchronized int identities() {
        return accounts.size();
    }

    CompletableFuture<Long> askStore(String id) {
        return store.apply(id).thenApply(latest -> {
            space.update(latest);
            return latest.identityBytes();
        });
    }
}
