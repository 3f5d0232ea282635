package dev.statewire.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.statewire.endpoint.Address;
import dev.statewire.store.RoomStore.Here;
import dev.statewire.store.RoomStore.Lease;
import dev.statewire.store.RoomStore.Nowhere;
import dev.statewire.store.RoomStore.Seeker;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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
        fresh.start(Set.of("game"), new RoomStore.Listener() {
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
        });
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

    protected static byte[] checkpoint(String body) {
        return new Checkpoint(ROOM, 1, false, false, body.getBytes(UTF_8)).toBytes();
    }

    protected static Here claim(RoomStore store, Address address) {
        return (Here) store.claim(address, true, true).join();
    }

    private Optional<Address> match(String id, String newName) {
        return store.match(new Seeker("game", id, 2, newName, false)).join();
    }

    @Test
    void aRoomIsMadeOnlyWhenAsked() {
        assertThat(store.claim(ROOM, false, true).join()).isEqualTo(new Nowhere());
        assertThat(claim(store, ROOM).checkpoint()).isNull();
    }

    @Test
    void theNextServerIsToldOfARoomAndGetsItsLastCheckpoint() {
        Lease lease = claim(store, ROOM).lease();
        store.save(lease, checkpoint("first"), 1).join();
        store.save(lease, checkpoint("\0second\r\n"), 1).join();
        store.release(lease).join();
        assertThat(lease.isHeld(System.nanoTime())).isFalse();
        stop(store);

        RoomStore next = start();
        await().until(() -> due.contains(ROOM));
        Here again = (Here) next.claim(ROOM, false, true).join();
        assertThat(again.checkpoint()).isEqualTo(checkpoint("\0second\r\n"));
        assertThat(again.lease().fence()).isGreaterThan(lease.fence());
    }

    @Test
    void anEarlierLeaseChangesNothing() {
        Lease earlier = claim(store, ROOM).lease();
        store.save(claim(store, ROOM).lease(), checkpoint("later"), 0).join();

        assertThatThrownBy(store.save(earlier, checkpoint("earlier"), 0)::join).isInstanceOf(CompletionException.class);
        assertThatThrownBy(store.delete(earlier)::join).isInstanceOf(CompletionException.class);
        assertThatThrownBy(store.setAside(earlier)::join).isInstanceOf(CompletionException.class);
        assertThat(earlier.isHeld(System.nanoTime())).isFalse();
        assertThat(store.reclaim(earlier).join()).isEmpty();
        assertThat(claim(store, ROOM).checkpoint()).isEqualTo(checkpoint("later"));
    }

    @Test
    void aDeletedRoomIsGone() {
        Lease lease = claim(store, ROOM).lease();
        store.save(lease, checkpoint("x"), 0).join();
        store.delete(lease).join();
        assertThat(store.claim(ROOM, false, true).join()).isEqualTo(new Nowhere());
    }

    @Test
    void whatIsSetAsideIsNotOverwrittenByTheNext() {
        Set<String> places = new HashSet<>();
        for (int i = 0; i < 3; i++) {
            Here here = claim(store, ROOM);
            assertThat(here.checkpoint()).isNull();
            store.save(here.lease(), checkpoint("x"), 0).join();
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
