package dev.statewire.cluster;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.statewire.endpoint.Address;
import dev.statewire.store.RoomStore;
import dev.statewire.store.RoomStore.Here;
import dev.statewire.store.RoomStore.Lease;
import dev.statewire.store.RoomStore.Nowhere;
import dev.statewire.store.StoreContract;
import dev.statewire.transport.internal.NettyLoop;
import io.quarkus.runtime.configuration.DurationConverter;
import io.smallrye.config.SmallRyeConfigBuilder;
import io.vertx.core.Vertx;
import io.vertx.redis.client.RedisOptions;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the store does on any kind of Redis, through the client that production makes. */
abstract class RedisContract extends StoreContract {
    /** As a server sets it. */
    static final int MAX_WAITING = 65_536;

    static Vertx vertx;

    final String name = UUID.randomUUID().toString();
    final List<Peers> ports = new ArrayList<>();
    int minReplicas;

    abstract RedisOptions options();

    /** Makes Redis lose all that it holds. */
    abstract void wipe();

    @BeforeAll
    static void startVertx() {
        vertx = Vertx.vertx();
    }

    @AfterAll
    static void stopVertx() {
        vertx.close().toCompletionStage().toCompletableFuture().join();
    }

    @AfterEach
    void closePorts() {
        ports.forEach(Peers::close);
    }

    ClusterSettings settings() {
        return new SmallRyeConfigBuilder()
                .withMapping(ClusterSettings.class)
                .withConverter(Duration.class, 200, new DurationConverter())
                .withDefaultValue("statewire.cluster.name", name)
                .withDefaultValue("statewire.cluster.min-replicas", "" + minReplicas)
                .build()
                .getConfigMapping(ClusterSettings.class);
    }

    @Override
    protected RoomStore newStore() {
        Peers peers = new Peers(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                "127.0.0.1",
                new NodeTls(Optional.empty()),
                NettyLoop.shared().netty().parent(),
                () -> 0);
        ports.add(peers);
        return new RedisStore(
                new RedisClients(vertx, options()), settings(), Duration.ofDays(1), peers, revision -> {});
    }

    Directory directory() {
        return new Directory(new RedisClients(vertx, options()), settings(), ofSeconds(5));
    }

    static Heartbeat heartbeatOf(RoomStore node) {
        return ((RedisStore) node).heartbeat().orElseThrow();
    }

    /** As when its key expires. */
    String expire(RoomStore node) {
        String id = heartbeatOf(node).lease().orElseThrow().id;
        directory().call("leave", id, new Directory.Keys()).join();
        return id;
    }

    /** Repeats it while the node has no lease, or the cluster settles. */
    static <T> T atLast(Supplier<CompletableFuture<T>> call) {
        return await().atMost(ofSeconds(30))
                .ignoreExceptions()
                .until(() -> call.get().join(), Objects::nonNull);
    }

    @Test
    void aSecretThatRedisHasLostIsPutBackInPlaceOfALaterOne() {
        store.secret("old").join();
        wipe();
        RoomStore newcomer = startWithoutWaiting();
        atLast(() -> newcomer.secret("new"));

        await().atMost(ofSeconds(30)).until(() -> newcomer.secret("new").join().equals("old"));
    }

    @Test
    void anyNodeFindsTheRoomsThatAnIdentityIsIn() {
        String odd = "{a}:* \"\n";
        Lease lease = claim(store, ROOM).lease();
        store.track(lease, List.of(odd, "bob"), true);
        store.track(lease, List.of("bob"), false);

        assertThat(store.roomsOf("bob").join()).isEmpty();
        assertThat(start().roomsOf(odd).join()).containsExactly(ROOM);
    }

    @Test
    void ofManyClaimsAtOnceOneNodeWins() {
        List<RoomStore> nodes = List.of(store, start(), start());
        for (int i = 0; i < 50; i++) {
            Address room = new Address("game", "r" + i);
            assertThat(nodes.stream().map(node -> node.claim(room, true, true)).toList().stream()
                            .map(CompletableFuture::join))
                    .filteredOn(Here.class::isInstance)
                    .hasSize(1);
        }
    }

    @Test
    void aNodeWhoseRoomHasGoneOnElsewhereCannotWriteAndItsCopyIsDroppedInSilence() {
        Lease lease = claim(store, ROOM).lease();
        save(store, lease, 1, "start").join();
        append(store, lease, 2, "in time").join();
        RoomStore other = start();
        await().until(() -> heartbeatOf(other).nodes().size() == 2);
        String dead = expire(store);

        await().until(() -> due.contains(ROOM) && gone.contains(dead));
        Here taken = claim(other, ROOM);

        assertThatThrownBy(append(store, lease, 3, "too late")::join)
                .hasMessageContaining("FENCED (this node no longer holds it)");
        assertThat(contents(taken)).containsExactly("start", "in time");
        assertThat(atLast(() -> store.offer(lease, 4, checkpoint(4, "parked")))).isEmpty();
        append(other, taken.lease(), 3, "goes on").join();
        other.delete(taken.lease()).join();
        assertThat(store.offer(lease, 4, checkpoint(4, "parked")).join()).isEmpty();
        assertThat(other.claim(ROOM, false, true).join())
                .as("a room that has ended")
                .isEqualTo(new Nowhere());
    }

    @Test
    void anOldCopyIsDroppedHoweverOftenItsRoomHasEndedAndBegunSince() {
        Lease old = claim(store, ROOM).lease();
        save(store, old, 50, "old").join();
        for (int life = 0; life < 20; life++) {
            store.delete(claim(store, ROOM).lease()).join();
        }
        save(store, claim(store, ROOM).lease(), 1, "new").join();

        assertThat(store.offer(old, 51, checkpoint(51, "old")).join()).isEmpty();
        assertThat(contents(claim(store, ROOM))).containsExactly("new");
    }

    @Test
    void aRoomThatHasEndedCanBeginAgainBeforeTheClockHasPassedItsLastFence() {
        long ahead = System.currentTimeMillis() + Duration.ofHours(1).toMillis();
        NodeLease node = ((RedisLease) claim(store, ROOM).lease()).nodeLease;
        store.offer(new RedisLease(node, ROOM, ahead), 1, checkpoint(1, "from a clock that is ahead"))
                .join();
        Lease ended = claim(store, ROOM).lease();
        store.delete(ended).join();

        Here again = claim(store, ROOM);

        assertThat(again.stored()).isNull();
        assertThat(again.lease().fence()).isGreaterThan(ended.fence()).isGreaterThan(ahead);
    }

    @Test
    void aRoomThatNobodyTookGoesOnFromItsCopyWithNoWait() {
        Lease lease = claim(store, ROOM).lease();
        save(store, lease, 1, "stored").join();
        expire(store);
        await().until(() -> !lease.isHeld(System.nanoTime()));

        assertThat(atLast(() -> store.offer(lease, 2, checkpoint(2, "parked")))).isEmpty();
        assertThat(store.offer(lease, 2, checkpoint(2, "parked")).join())
                .as("after a reply that was lost")
                .isEmpty();

        Here again = claim(store, ROOM);
        assertThat(contents(again)).containsExactly("parked");
        assertThat(again.lease().fence()).isGreaterThan(lease.fence());
    }

    @Test
    void aRoomThatHasJustFallenAsleepOutlivesAnEmptyRedis() {
        Lease lease = claim(store, ROOM).lease();
        save(store, lease, 1, "asleep").join();
        store.sleep(lease, Long.MAX_VALUE >> 12, checkpoint(1, "asleep")).join();

        wipe();

        await().atMost(ofSeconds(30)).until(() -> due.contains(ROOM));
        assertThat(contents((Here) store.claim(ROOM, false, true).join())).containsExactly("asleep");
    }

    @ParameterizedTest(name = "the stale one first: {0}")
    @ValueSource(booleans = {true, false})
    void ofTwoCopiesThatMeetInAnEmptyRedisTheLaterGoesOnAndTheOtherIsSetAside(boolean staleFirst) {
        Lease stale = claim(store, ROOM).lease();
        save(store, stale, 1, "start").join();
        Lease later = claim(store, ROOM).lease();
        save(store, later, 2, "moved on").join();
        wipe();
        await().until(() -> !later.isHeld(System.nanoTime()));

        List<Optional<String>> setAside = Stream.of(staleFirst, !staleFirst)
                .map(isStale -> atLast(() -> isStale
                        ? store.offer(stale, 3, checkpoint(3, "stale"))
                        : store.offer(later, 3, checkpoint(3, "later"))))
                .toList();

        assertThat(setAside.get(0)).isEmpty();
        assertThat(setAside.get(1).orElseThrow()).contains("set-aside:", ROOM.toString());
        assertThat(contents((Here) atLast(() -> store.claim(ROOM, false, true))))
                .containsExactly("later");
    }

    @ParameterizedTest(name = "the new one has come to {0}")
    @CsvSource({"2, late", "9, begun anew"})
    void aCopyThatComesAfterItsRoomWasBegunAnewCountsWhileItIsFurtherOn(int reached, String goesOn) {
        Lease late = claim(store, ROOM).lease();
        save(store, late, 5, "start").join();
        wipe();
        await().until(() -> !late.isHeld(System.nanoTime()));
        Lease anew = ((Here) atLast(() -> store.claim(ROOM, true, true))).lease();
        save(store, anew, reached, "begun anew").join();

        assertThat(store.offer(late, 6, checkpoint(6, "late")).join()).isPresent();

        if (goesOn.equals("late")) {
            await("even a quiet room to hear").until(() -> !anew.isHeld(System.nanoTime()));
            assertThat(store.offer(anew, 3, checkpoint(3, "begun anew")).join()).isEmpty();
        }
        assertThat(contents(claim(store, ROOM))).containsExactly(goesOn);
    }
}
