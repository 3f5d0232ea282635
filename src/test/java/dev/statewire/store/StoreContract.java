package dev.statewire.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.RoomOptions;
import dev.statewire.store.RoomStore.Here;
import dev.statewire.store.RoomStore.Lease;
import dev.statewire.store.RoomStore.Nowhere;
import dev.statewire.store.RoomStore.Seeker;
import dev.statewire.store.Sleepers.Position;
import dev.statewire.store.Sleepers.Sleeper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What every store does. */
public abstract class StoreContract {
    protected static final Address ROOM = new Address("game", "{a}:* \"\uD83C\uDFB2\" ..\\x");

    protected final Set<Address> due = ConcurrentHashMap.newKeySet();
    protected final Set<String> gone = ConcurrentHashMap.newKeySet();
    protected RoomStore store;

    private final List<RoomStore> started = new ArrayList<>();

    /** Another server's store, on the same storage. */
    protected abstract RoomStore newStore();

    protected RoomStore start() {
        RoomStore fresh = startWithoutWaiting();
        assertThat(fresh.claim(new Address("game", "none"), false, true).join()).isEqualTo(new Nowhere());
        return fresh;
    }

    protected RoomStore startWithoutWaiting() {
        RoomStore fresh = newStore();
        due.addAll(fresh.start(Set.of("game", "game.lobby"), new RoomStore.Listener() {
            @Override
            public CompletableFuture<byte[]> onCall(byte[] call) {
                return CompletableFuture.completedFuture(call);
            }

            @Override
            public void onDue(List<Address> rooms) {
                due.addAll(rooms);
            }

            @Override
            public void onLapse() {}

            @Override
            public void onGone(String node) {
                gone.add(node);
            }
        }));
        started.add(fresh);

        return fresh;
    }

    protected void stop(RoomStore running) {
        started.remove(running);
        running.drain();
        running.stop().join();
    }

    @BeforeEach
    void startOne() {
        store = start();
    }

    @AfterEach
    void stopAll() {
        List.copyOf(started).forEach(this::stop);
    }

    protected static byte[] checkpoint(long number, String body) {
        return new Checkpoint(ROOM, number, 1, false, false, body.getBytes(UTF_8)).toBytes();
    }

    protected static CompletableFuture<Void> save(RoomStore store, Lease lease, long number, String body) {
        return store.save(lease, number, checkpoint(number, body));
    }

    protected static CompletableFuture<Void> append(RoomStore store, Lease lease, long number, String body) {
        return store.append(lease, number, new Commit(number, body.getBytes(UTF_8)).toBytes());
    }

    /** The bodies of its checkpoint and of its commits. */
    protected static List<String> contents(Here here) {
        try {
            StoredRoom room = StoredRoom.read(here.stored());
            return Stream.concat(Stream.of(room.checkpoint().body()), room.commits().stream())
                    .map(body -> new String(body, UTF_8))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    protected static Here claim(RoomStore store, Address address) {
        return (Here) store.claim(address, true, true).join();
    }

    private Optional<Address> match(String id, String newName) {
        return store.match(new Seeker("game", "", id, 2, newName, false, Set.of()))
                .join();
    }

    @Test
    void chargesAddUpOverRoomsAndGoWithEach() {
        String odd = "{a}:* \"\uD83C\uDFB2\n";
        Lease first = claim(store, ROOM).lease();
        Lease second = claim(store, new Address("game", "second")).lease();
        Stream.of(first, second).forEach(lease -> save(store, lease, 1, "x").join());
        store.charge(first, Map.of(odd, 5_000_000_000L, "bob", 7L, "cy", 1L)).join();
        store.charge(first, Map.of("bob", 2L, "cy", 0L)).join();
        store.charge(second, Map.of("bob", 10L)).join();
        store.release(first).join();

        assertThat(Stream.of(odd, "bob", "cy").map(id -> store.usage(id).join().identityBytes()))
                .containsExactly(5_000_000_000L, 12L, 0L);
        assertThat(store.usage("bob").join().usedBytes())
                .isPositive()
                .isLessThan(store.usage("bob").join().capacityBytes());
        assertThat(store.charge(first, Map.of("bob", 99L))).failsWithin(Duration.ofSeconds(10));

        Here again = claim(store, ROOM);
        assertThat(again.charges()).isEqualTo(Map.of(odd, 5_000_000_000L, "bob", 2L));
        store.delete(again.lease()).join();
        assertThat(Stream.of(odd, "bob").map(id -> store.usage(id).join().identityBytes()))
                .containsExactly(0L, 10L);
        assertThat(claim(store, ROOM).charges()).isEmpty();
    }

    @Test
    void aLargeRoomComesBackWhole() {
        Lease lease = claim(store, ROOM).lease();
        save(store, lease, 1, "x".repeat(100_000)).join();
        append(store, lease, 2, "y").join();
        store.release(lease).join();

        assertThat(contents(claim(store, ROOM))).containsExactly("x".repeat(100_000), "y");
    }

    @Test
    void aCrowdOnItsWayFillsTheRoomsOfEachPoolExactly() {
        List<CompletableFuture<Optional<Address>>> sent = IntStream.range(0, 2400)
                .mapToObj(i -> {
                    String pool = (i % 2 == 0 ? "a" : "b").repeat(16);
                    return store.match(
                            new Seeker("game", pool, "p" + i, 2, RoomOptions.inPool("r" + i, pool), false, Set.of()));
                })
                .toList();
        List<Address> rooms =
                sent.stream().map(room -> room.join().orElseThrow()).toList();

        assertThat(rooms.stream()
                        .collect(Collectors.groupingBy(room -> room, Collectors.counting()))
                        .values())
                .containsOnly(2L);
        assertThat(IntStream.range(0, rooms.size()))
                .allMatch(i -> rooms.get(i).pool().startsWith(i % 2 == 0 ? "a" : "b"));
        assertThat(match("p0", "plain")).contains(new Address("game", "plain"));
    }

    @Test
    void theFirstSecretThatIsOfferedOutlastsItsServer() {
        assertThat(store.secret("first").join()).isEqualTo("first");
        stop(store);

        assertThat(start().secret("second").join()).isEqualTo("first");
    }

    @Test
    void aSeekerIsNotSentBackToARoomThatHasBarredIt() {
        Address first = match("ann", "first").orElseThrow();

        assertThat(store.match(new Seeker("game", "", "ann", 2, "second", false, Set.of(first)))
                        .join())
                .contains(new Address("game", "second"));
    }

    @Test
    void aRoomIsMadeOnlyWhenAsked() {
        assertThat(store.claim(ROOM, false, true).join()).isEqualTo(new Nowhere());
        assertThat(claim(store, ROOM).stored()).isNull();
    }

    @Test
    void theNextServerIsToldOfARoomAndGetsItsLastCheckpointAndTheCommitsAfterIt() {
        Lease lease = claim(store, ROOM).lease();
        save(store, lease, 1, "first").join();
        save(store, lease, 2, "\0second\r\n").join();
        append(store, lease, 3, "a").join();
        append(store, lease, 4, "").join();
        store.release(lease).join();
        assertThat(lease.isHeld(System.nanoTime())).isFalse();
        stop(store);

        RoomStore next = start();

        await().until(() -> due.contains(ROOM));
        Here again = (Here) next.claim(ROOM, false, true).join();
        assertThat(contents(again)).containsExactly("\0second\r\n", "a", "");
        assertThat(again.lease().fence()).isGreaterThan(lease.fence());
    }

    @Test
    void aCheckpointTrimsTheCommitsThatItHoldsAndNoOthers() {
        Lease lease = claim(store, ROOM).lease();
        save(store, lease, 1, "start").join();
        for (int number = 2; number <= 5; number++) {
            append(store, lease, number, "commit " + number).join();
        }
        save(store, lease, 4, "up to 4").join();

        Here again = claim(store, ROOM);
        assertThat(contents(again)).containsExactly("up to 4", "commit 5");
        assertThat(new String(again.stored(), UTF_8)).doesNotContain("commit 4");
    }

    @Test
    void writesThatAreRepeatedOrOvertakenChangeNothing() {
        Lease lease = claim(store, ROOM).lease();
        save(store, lease, 1, "start").join();
        save(store, lease, 2, "ahead of its commit").join();
        append(store, lease, 2, "held").join();
        append(store, lease, 3, "once").join();
        append(store, lease, 3, "once").join();
        save(store, lease, 1, "start").join();

        assertThat(contents(claim(store, ROOM))).containsExactly("ahead of its commit", "once");
    }

    @Test
    void manyRoomsCommitAtOnce() {
        List<Lease> leases = IntStream.range(0, 100)
                .mapToObj(i -> claim(store, new Address("game", "r" + i)).lease())
                .toList();
        leases.stream()
                .map(lease -> save(store, lease, 1, "start")
                        .thenCompose(saved -> append(store, lease, 2, "of " + lease.address())))
                .toList()
                .forEach(CompletableFuture::join);

        leases.forEach(lease ->
                assertThat(contents(claim(store, lease.address()))).containsExactly("start", "of " + lease.address()));
    }

    @Test
    void anEarlierLeaseChangesNothing() {
        Lease earlier = claim(store, ROOM).lease();
        save(store, claim(store, ROOM).lease(), 1, "later").join();

        assertThatThrownBy(save(store, earlier, 1, "earlier")::join).isInstanceOf(CompletionException.class);
        assertThatThrownBy(append(store, earlier, 2, "earlier")::join).isInstanceOf(CompletionException.class);
        assertThatThrownBy(store.sleep(earlier, 1, checkpoint(1, "earlier"))::join)
                .isInstanceOf(CompletionException.class);
        assertThatThrownBy(store.delete(earlier)::join).isInstanceOf(CompletionException.class);
        assertThatThrownBy(store.setAside(earlier)::join).isInstanceOf(CompletionException.class);
        assertThat(earlier.isHeld(System.nanoTime())).isFalse();
        assertThat(store.offer(earlier, 1, checkpoint(1, "earlier")).join()).isEmpty();
        assertThat(contents(claim(store, ROOM))).containsExactly("later");
    }

    @Test
    void aDeletedRoomIsGoneWithItsCommits() {
        Lease lease = claim(store, ROOM).lease();
        save(store, lease, 1, "x").join();
        append(store, lease, 2, "y").join();
        store.delete(lease).join();

        assertThat(store.claim(ROOM, false, true).join()).isEqualTo(new Nowhere());
        save(store, claim(store, ROOM).lease(), 1, "anew").join();
        assertThat(contents(claim(store, ROOM))).containsExactly("anew");
    }

    @Test
    void aSleepingRoomIsDueAtItsTimeAndNotBeforeEvenAcrossARestart() {
        Address later = new Address("game", "later");
        long nowMs = System.currentTimeMillis();
        Map.of(ROOM, nowMs + 500, later, nowMs + 3_600_000).forEach((address, wakeAtMs) -> {
            Lease lease = claim(store, address).lease();
            save(store, lease, 1, "asleep").join();
            store.sleep(lease, wakeAtMs, checkpoint(1, "asleep")).join();
            assertThat(lease.isHeld(System.nanoTime())).isFalse();
        });
        stop(store);
        due.clear();

        RoomStore next = start();

        await().until(() -> due.contains(ROOM));
        assertThat(System.currentTimeMillis()).isGreaterThanOrEqualTo(nowMs + 500);
        assertThat(due).doesNotContain(later);
        Here woken = (Here) next.claim(later, false, true).join();
        assertThat(contents(woken)).containsExactly("asleep");
        assertThat(woken.wakeAtMs()).isEqualTo(nowMs + 3_600_000);
    }

    @Test
    void sleepingRoomsAreListedAsTheyWakeFromAnyOfThemOnAndStayAsleep() {
        long soonMs = System.currentTimeMillis() + 3_600_000;
        Map<Address, Long> wakeAtMs = new HashMap<>(Map.of(ROOM, soonMs + 3_000_000_000_000L));
        IntStream.range(0, 7).forEach(at -> wakeAtMs.put(new Address("game", "r" + at), soonMs + at % 2));
        wakeAtMs.forEach((address, atMs) -> {
            Lease lease = claim(store, address).lease();
            save(store, lease, 1, "asleep").join();
            store.sleep(lease, atMs, null).join();
        });
        Address awake = new Address("game", "awake");
        save(store, claim(store, awake).lease(), 1, "awake").join();
        Sleepers sleepers = store.sleepers();

        List<Sleeper> all = sleepers.after("game", Position.START, 99).join();

        assertThat(all.stream()
                        .map(room -> Map.entry(room.address(), room.position().wakeAtMs()))
                        .toList())
                .containsExactlyInAnyOrderElementsOf(wakeAtMs.entrySet())
                .isSortedAccordingTo(Map.Entry.comparingByValue());
        for (int at = 0; at < all.size(); at++) {
            assertThat(sleepers.after("game", all.get(at).position(), 2).join())
                    .isEqualTo(all.subList(at + 1, Math.min(at + 3, all.size())));
        }
        assertThat(List.of(sleepers.count("game", 99), sleepers.count("game", 5), sleepers.count("game.lobby", 99)))
                .extracting(CompletableFuture::join)
                .containsExactly(8, 5, 0);
        assertThat(sleepers.wakeAtMs(ROOM).join()).hasValue(wakeAtMs.get(ROOM));
        assertThat(sleepers.wakeAtMs(awake).join()).isEmpty();
        assertThat(due).doesNotContainAnyElementsOf(wakeAtMs.keySet());

        Sleeper lastOfItsTime = all.get(3);
        save(store, claim(store, lastOfItsTime.address()).lease(), 2, "woken").join();
        store.delete(claim(store, ROOM).lease()).join();
        assertThat(sleepers.after("game", lastOfItsTime.position(), 99).join()).isEqualTo(all.subList(4, 7));
        assertThat(sleepers.count("game", 99).join()).isEqualTo(6);
    }

    @Test
    void whatIsSetAsideIsNotOverwrittenByTheNext() {
        Set<String> places = new HashSet<>();
        for (int i = 0; i < 3; i++) {
            Here here = claim(store, ROOM);
            assertThat(here.stored()).isNull();
            save(store, here.lease(), 1, "x").join();
            places.add(store.setAside(here.lease()).join());
        }
        assertThat(places).hasSize(3);
    }

    @Test
    void concurrentSeekersFillRoomsToTheirLimit() {
        Map<Address, Long> sent = IntStream.range(0, 40)
                .parallel()
                .mapToObj(i -> match("player" + i, "room" + i).orElseThrow())
                .collect(Collectors.groupingBy(room -> room, Collectors.counting()));
        assertThat(sent.values()).hasSize(20).containsOnly(2L);
    }

    @Test
    void aSeatIsKeptForItsIdAndOfferedAgainWhenItIsFree() {
        assertThat(match("ann", null)).isEmpty();
        Address room = match("ann", "first").orElseThrow();
        Here here = (Here) store.claim(room, false, true).join();
        assertThat(here.matched()).isTrue();
        store.seat(here.lease(), List.of("ann", "bob"), true, 0);
        assertThat(match("ann", "second")).contains(room);
        assertThat(match("cy", null)).isEmpty();

        store.seat(here.lease(), List.of("bob"), false, 1);
        assertThat(match("cy", null)).contains(room);
        assertThat(match("bob", null)).isEmpty();
    }
}
