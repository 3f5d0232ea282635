package dev.statewire.replication;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.within;

import dev.statewire.client.Client;
import dev.statewire.client.Interpolation;
import dev.statewire.client.Prediction;
import dev.statewire.client.Replica;
import dev.statewire.client.ReplicaEntity;
import dev.statewire.replication.Table.Fire;
import dev.statewire.replication.Table.Hand;
import dev.statewire.replication.Table.Hit;
import dev.statewire.replication.Table.Move;
import dev.statewire.replication.Table.Position;
import dev.statewire.replication.Table.Up;
import dev.statewire.room.Member;
import dev.statewire.room.Recording;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import dev.statewire.session.SignedRelease;
import dev.statewire.testkit.Network;
import dev.statewire.testkit.Simulation;
import dev.statewire.world.Commitment;
import dev.statewire.world.Entity;
import dev.statewire.world.Player;
import dev.statewire.world.RandomStream;
import dev.statewire.world.Snapshot;
import dev.statewire.world.World;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeterminismTest {
    record Bell(int n) {}

    record Rules(int speed) {}

    record Notes(List<String> lines) {}

    private final Simulation sim = new Simulation(1);
    private final Network network = sim.network();
    private final List<Long> earlyBy = new ArrayList<>();

    private Table arena() {
        return new Table(sim, room -> {
            room.onTick(60, tick -> {});
            room.onJoin(member -> {
                room.world().set(member.entity(), new Position(0));
                room.world().random(member.entity());
            });
            room.onInput(Move.class, (world, self, move) -> {
                earlyBy.add(move.stamp().tick() - world.tick());
                Table.MOVE.apply(world, self, move);
            });
        });
    }

    /** Sends an input each tick, and gives where the client saw itself after each. */
    private List<Float> play(Client<Up, Hit> client, Prediction<Move> prediction, int ticks) {
        List<Float> seen = new ArrayList<>();
        for (int i = 0; i < ticks; i++) {
            prediction.input(stamp -> new Move(stamp, 1));
            seen.add(prediction
                    .find(client.world().self().orElseThrow().entity(), Position.class)
                    .orElseThrow()
                    .x());
            sim.run(Duration.ofNanos(16_666_667));
        }
        return seen;
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 80})
    void inputsApplyOnTheirOwnTickOnceTheLeadIsKnown(int latencyMs) {
        Table table = arena();
        Client<Up, Hit> ann = table.join("ann", network.latency(ofMillis(latencyMs)), false);
        Prediction<Move> prediction = ann.predict(Move.class, Table.MOVE);
        play(ann, prediction, 120);
        table.settle();
        long late = table.room.member("ann").orElseThrow().lateInputs();
        assertThat(late)
                .isEqualTo(earlyBy.stream().filter(by -> by < 0).count())
                .isBetween(latencyMs / 10L, latencyMs / 5L);
        assertThat(earlyBy.subList((int) late, 120)).containsOnly(0L);
    }

    @ParameterizedTest(name = "over UDP: {0}")
    @ValueSource(booleans = {false, true})
    void afterAHalfSecondOutageThePredictionRollsBackAndReplays(boolean udp) {
        Table table = arena();
        Client<Up, Hit> ann = table.join("ann", network.latency(ofMillis(40)), udp);
        Entity self = ann.world().self().orElseThrow().entity();
        Prediction<Move> prediction = ann.predict(Move.class, Table.MOVE);
        List<Float> seen = play(ann, prediction, 30);
        network.outage(ofMillis(500));
        table.world.update(self, Position.class, at -> new Position(at.x() + 1000));
        seen.addAll(play(ann, prediction, 90));

        assertThat(seen).isSorted().doesNotHaveDuplicates();
        assertThat(seen.get(55)).isLessThan(1000);
        assertThat(prediction.pendingInputs()).isPositive();
        table.settle();
        assertThat(prediction.pendingInputs()).isZero();
        assertThat(table.world.get(self, Position.class).x()).isEqualTo(seen.get(119));
        assertThat(table.room.member("ann").orElseThrow().lateInputs()).isGreaterThan(20);
    }

    @Test
    void othersMoveSmoothlyBetweenTicks() {
        Table table = new Table(sim, room -> {
            Entity mover = room.world().spawn(new Position(0));
            room.onTick(10, tick -> room.world().set(mover, new Position(tick)));
        });
        Replica ann = table.join("ann", network.latency(ofMillis(30)), false).world();
        Interpolation<Position> smooth = ann.interpolate(Position.class, 2);
        table.settle();
        ReplicaEntity mover = ann.with(Position.class).get(0);
        for (int frame = 0; frame < 50; frame++) {
            float before = smooth.get(mover).x();
            sim.run(ofMillis(10));
            assertThat(smooth.get(mover).x() - before).isCloseTo(0.1f, within(0.001f));
            assertThat(mover.get(Position.class).x() - before).isBetween(1f, 2.2f);
        }
    }

    @Test
    void clientsStayInStepWithStreamsThatChangeTenTimesASecondForUnderAKilobyte() {
        Table table = new Table(
                sim,
                room -> room.onTick(10, tick -> {
                    IntStream.range(0, 50).forEach(i -> room.random().nextLong());
                    room.members()
                            .forEach(member ->
                                    room.world().random(member.entity()).nextLong());
                }));
        Replica ann = table.join("ann", network, false).world();
        List<Replica> all = List.of(
                ann,
                table.join("bob", sim.network(), true).world(),
                table.join("cy").world(),
                table.join("dee").world());
        long bytes = network.bytesDown();
        sim.run(ofMillis(10_020));
        assertThat((network.bytesDown() - bytes) / 10).isLessThan(1000);
        Entity bob = table.room.member("bob").orElseThrow().entity();
        List<Long> next =
                List.of(table.world.random().nextLong(), table.world.random(bob).nextLong());
        assertThat(all)
                .allSatisfy(replica -> assertThat(List.of(
                                replica.random("room").orElseThrow().nextLong(),
                                replica.random(bob).orElseThrow().nextLong()))
                        .isEqualTo(next));
    }

    private static List<String> shuffled(RandomStream random) {
        List<String> deck =
                IntStream.range(0, 52).mapToObj(String::valueOf).collect(Collectors.toCollection(ArrayList::new));
        random.shuffle(deck);
        return deck;
    }

    @Test
    void aDeckShuffledDuringAOneSecondOutageIsTheSameEverywhereAndCanBeChecked() {
        Table table = arena();
        table.world.random();
        table.world.secret("deck");
        Replica ann = table.join("ann", network.latency(ofMillis(40)), true).world();
        List<String> foreseen = shuffled(ann.random("room").orElseThrow());
        Commitment promised = ann.with(Commitment.class).get(0).get(Commitment.class);

        network.outage(ofSeconds(1));
        Entity open = table.world.spawn(new Hand(shuffled(table.world.random())));
        Entity secret = table.world.spawn(new Hand(shuffled(table.world.secret("deck"))));
        table.world.reveal("deck");
        sim.run(ofSeconds(2));

        Commitment revealed = ann.with(Commitment.class).get(0).get(Commitment.class);
        assertThat(promised).isEqualTo(new Commitment("deck", revealed.hash(), null));
        assertThat(ann.find(open).orElseThrow().get(Hand.class).cards())
                .hasSize(52)
                .isEqualTo(foreseen);
        assertThat(ann.find(secret).orElseThrow().get(Hand.class).cards())
                .isEqualTo(shuffled(revealed.verify().orElseThrow()))
                .isNotEqualTo(foreseen);
    }

    @Test
    void clientsFollowASnapshotWhichLeavesTheMembersAsTheyAre() {
        Table table = arena();
        Replica ann = table.join("ann").world();
        Client<Up, Hit> bob = table.join("bob");
        table.world.random();
        Snapshot snapshot = table.world.snapshots().take("");
        long next = table.world.random().nextLong();
        table.world.set(ann.self().orElseThrow().entity(), new Position(5));
        bob.close();
        table.join("cy");
        table.settle();
        table.world.snapshots().apply(snapshot);
        table.settle();
        assertThat(ann.with(Player.class))
                .extracting(entity -> entity.get(Player.class).id())
                .containsExactly("ann", "cy");
        assertThat(ann.self().orElseThrow().get(Position.class)).isEqualTo(new Position(0));
        assertThat(ann.random("room").orElseThrow().nextLong()).isEqualTo(next);
    }

    private static SignedRelease release(KeyPair keys, String version, int speed) throws GeneralSecurityException {
        byte[] body = ("{\"content\":{\"speed\":" + speed + "},\"product\":\"p\",\"version\":" + version + "}")
                .getBytes(UTF_8);
        Signature signer = Signature.getInstance("Ed25519");
        signer.initSign(keys.getPrivate());
        signer.update(body);
        return new SignedRelease(version, body, signer.sign());
    }

    private static KeyPair keys() throws GeneralSecurityException {
        return KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
    }

    @Test
    void aReleaseReachesRoomsBetweenTicksAndClientsCanVerifyIt() throws GeneralSecurityException {
        KeyPair keys = keys();
        List<String> order = new ArrayList<>();
        Table table = new Table(sim, room -> {
            room.onTick(1, tick -> order.add("tick " + tick));
            room.onRelease(release ->
                    order.add(room.name() + " " + release.content(Rules.class).orElseThrow() + " at "
                            + room.now().toSeconds()));
        });
        Client<Up, Hit> ann = table.join("ann", network, false);
        List<SignedRelease> pushed = new ArrayList<>();
        ann.onRelease(pushed::add);
        sim.run(ofMillis(1500));
        table.server.publish(release(keys, "1.10", 7));
        table.settle();
        assertThat(order).containsExactly("tick 1", "r Rules[speed=7] at 2", "tick 2");

        network.cut();
        Client<Up, Hit> late = sim.connect(table.as("bob", sim.network(), true).room("new"));
        table.settle();
        assertThat(order).contains("new Rules[speed=7] at 0");
        assertThat(pushed).hasSize(1);
        SignedRelease got = late.release().orElseThrow();
        assertThat(got.isSignedBy(keys.getPublic())).isTrue();
        assertThat(got.isSignedBy(keys().getPublic())).isFalse();
        assertThat(new SignedRelease("1.1", got.body(), got.signature()).isSignedBy(keys.getPublic()))
                .isFalse();
    }

    private static void busyRoom(Room<Up, Hit> room, int rule) {
        List<String> notes =
                room.state(Notes.class, () -> new Notes(new ArrayList<>())).lines();
        World world = room.world();
        room.onCreate(() -> room.setTimer("bell", ofMillis(300), new Bell(0)));
        room.onEvent(Bell.class, bell -> {
            notes.add(bell + " " + room.now() + " " + world.secret("s").nextInt(rule)
                    + room.members().stream().map(Member::isConnected).toList());
            room.setTimer("bell", ofMillis(room.random().nextInt(500)), new Bell(bell.n() + 1));
        });
        room.onTick(20, tick -> {});
        room.onInput(Move.class, Table.MOVE);
        room.onJoin(member -> world.set(member.entity(), new Position(0)));
        room.onLeave((member, why) -> notes.add(member + " " + why));
        room.onRelease(release -> notes.add(release.version()));
        room.answer(Fire.class, (from, fire) -> {
            world.snapshots().take("");
            room.offload("ring", () -> new Bell(100));
            if (fire.key() == 0) {
                from.kick("out");
            }
            return world.spawn(new Position(world.random().nextInt(10)));
        });
    }

    @Test
    void aRecordedRoomReplaysToTheSameHashAndChangedCodeDoesNot() throws Exception {
        SignedRelease release = release(keys(), "2", 1);
        Simulation.check(15, fresh -> {
            Table table = new Table(fresh, room -> busyRoom(room, 1000));
            List<CompletableFuture<Recording>> recording = new ArrayList<>();
            fresh.after(
                    ofMillis(fresh.random().nextInt(1500)),
                    () -> recording.add(table.room.handle().record()));
            fresh.after(ofSeconds(2), () -> table.server.publish(release));
            for (String name : List.of("ann", "bob", "cy")) {
                Network own = fresh.network().latency(ofMillis(50)).loss(0.1);
                Client<Up, Hit> client = table.join(name, own, false);
                Prediction<Move> prediction = client.predict(Move.class, Table.MOVE);
                fresh.after(ofMillis(fresh.random().nextInt(3000)), own::cut);
                for (int i = 0; i < 40; i++) {
                    fresh.after(ofMillis(100L * i), () -> prediction.input(stamp -> new Move(stamp, 1)));
                    fresh.after(
                            ofMillis(100L * i),
                            () -> client.send(new Fire(fresh.random().nextInt(60))));
                }
            }
            fresh.run(ofSeconds(3));
            table.room.handle().stopRecording();
            byte[] stored = fresh.await("the recording", recording.get(0)).toBytes();
            assertThatNoException().isThrownBy(() -> {
                Recording read = Recording.read(stored);
                assertThat(read.replay(table.type)).isEqualTo(read.stateHash());
                assertThat(read.replay(RoomType.of(Table.ENDPOINT, room -> busyRoom(room, 2000))))
                        .isNotEqualTo(read.stateHash());
            });
        });
    }
}
