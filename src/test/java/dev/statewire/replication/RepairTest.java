package dev.statewire.replication;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.statewire.client.Client;
import dev.statewire.client.Prediction;
import dev.statewire.client.Replica;
import dev.statewire.client.ReplicaEntity;
import dev.statewire.replication.Table.Fire;
import dev.statewire.replication.Table.Hand;
import dev.statewire.replication.Table.Hit;
import dev.statewire.replication.Table.Move;
import dev.statewire.replication.Table.Position;
import dev.statewire.replication.Table.Up;
import dev.statewire.testkit.Network;
import dev.statewire.testkit.Simulation;
import dev.statewire.world.Entity;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a replica keeps when its session ends and another begins. */
class RepairTest {
    private static final Hand ACE = new Hand(List.of("ace"));

    private final Simulation sim = new Simulation(1);
    private final Network network = sim.network().latency(ofMillis(30));
    private final List<String> events = new ArrayList<>();
    private final Table table = new Table(sim, room -> {
        room.onJoin(member -> room.world().set(member.entity(), new Position(0)));
        room.onInput(Move.class, Table.MOVE);
        room.onTick(20, tick -> {});
        room.answer(Fire.class, (from, fire) -> {
            Entity shot = room.world().spawn(new Position(1));
            from.claim(shot, fire.key());
            return shot;
        });
    });

    /** The session is lost, and this happens before the next. */
    private void whileAway(Runnable change) {
        network.cut().outage(ofSeconds(20));
        change.run();
        sim.run(ofSeconds(45));
    }

    @ParameterizedTest(name = "over UDP: {0}")
    @ValueSource(booleans = {false, true})
    void aKeptComponentStaysUntilTheServerSendsItAgain(boolean udp) {
        Entity entity = table.world.spawn(ACE, new Position(1));
        Entity gone = table.world.spawn(ACE);
        Client<Up, Hit> ann = table.join("ann", network, udp);
        Replica replica = ann.world();
        Prediction<Move> prediction = ann.predict(Move.class, Table.MOVE);
        ReplicaEntity object = replica.find(entity).orElseThrow();
        replica.keepOnRepair(Hand.class);
        replica.onRemove(Hand.class, (from, last) -> events.add(from + " lost " + last.cards()));
        replica.onChange(Hand.class, (to, now, before) -> events.add(to + " has " + now.cards()));

        whileAway(() -> {
            table.world.remove(entity, Hand.class);
            table.world.remove(entity, Position.class);
            table.world.despawn(gone);
        });
        assertThat(object.find(Position.class)).isEmpty();
        table.world.set(entity, new Position(2));
        table.settle();
        assertThat(object.find(Hand.class)).contains(ACE);
        assertThat(prediction.find(entity, Hand.class)).isEmpty();
        assertThat(sim.await("the check", replica.check())).isEmpty();

        table.world.set(entity, new Hand(List.of("two")));
        table.settle();
        table.world.remove(entity, Hand.class);
        table.settle();
        assertThat(events).containsExactly(gone + " lost [ace]", entity + " has [two]", entity + " lost [two]");
    }

    @Test
    void aRemovalWithinASessionIsNoRepairThoughItComesAfterAResumeOrWaitsBehindOne() {
        Entity resumed = table.world.spawn(ACE);
        Entity repaired = table.world.spawn(ACE);
        Entity later = table.world.spawn(ACE);
        Client<Up, Hit> ann = sim.connect(table.as("ann", network, false).polled());
        ann.world().keepOnRepair(Hand.class);
        table.settle();
        ann.poll();

        network.cut();
        table.world.remove(resumed, Hand.class);
        sim.run(ofSeconds(3));
        whileAway(() -> table.world.remove(repaired, Hand.class));
        table.world.remove(later, Hand.class);
        table.settle();
        ann.poll();
        assertThat(ann.world().with(Hand.class))
                .extracting(ReplicaEntity::entity)
                .containsExactly(repaired);
    }

    @Test
    void aPrespawnLivesAsLongAsItIsTold() {
        Replica replica = table.join("ann", network, false).world();
        ReplicaEntity earlier = replica.prespawn();
        replica.prespawnLifetime(ofSeconds(20));
        sim.run(ofSeconds(19));
        assertThat(earlier.isAlive()).isTrue();
        sim.run(ofSeconds(2));
        assertThat(earlier.isAlive()).isFalse();

        replica.prespawnLifetime(ofMinutes(10));
        ReplicaEntity ofThisSession = replica.prespawn();
        whileAway(() -> {});
        assertThat(ofThisSession.isAlive()).isFalse();
    }

    @Test
    void onesThatLiveForEverCanBeClaimedInALaterSession() {
        Client<Up, Hit> ann = table.join("ann", network, false);
        ann.world().prespawnLifetime(ChronoUnit.FOREVER.getDuration());
        ReplicaEntity shot = ann.world().prespawn(new Position(0));
        ReplicaEntity dud = ann.world().prespawn();
        whileAway(() -> {});
        ann.close();
        sim.await("another connection", ann.connect());
        Entity real =
                sim.await("the shot", ann.request(new Fire(-shot.entity().id())).answer());
        table.settle();
        assertThat(ann.world().find(real)).containsSame(shot);
        assertThat(dud.isAlive()).isTrue();

        ann.world().prespawnLifetime(ofMillis(1));
        table.settle();
        assertThat(dud.isAlive()).isFalse();
    }

    @Test
    void aClientThatConnectsAgainKeepsItsEntitiesAndItsPrediction() {
        Entity entity = table.world.spawn(ACE, new Position(1));
        Client<Up, Hit> ann = table.join("ann", network, false);
        Prediction<Move> moves = ann.predict(Move.class, Table.MOVE);
        ReplicaEntity object = ann.world().find(entity).orElseThrow();
        ReplicaEntity stale = ann.world().prespawn();
        ann.world().keepOnRepair(Hand.class);
        moves.input(stamp -> new Move(stamp, 100));
        ann.close();
        sim.await("the close", ann.closed());
        table.world.remove(entity, Hand.class);
        table.world.set(entity, new Position(2));

        var again = ann.connect();
        ReplicaEntity fresh = ann.world().prespawn();
        sim.await("another connection", again);
        table.settle();
        assertThat(ann.world().find(entity)).containsSame(object);
        assertThat(List.of(object.get(Position.class), object.get(Hand.class))).containsExactly(new Position(2), ACE);
        assertThat(List.of(stale.isAlive(), fresh.isAlive())).containsExactly(false, true);

        Entity self = ann.world().self().orElseThrow().entity();
        moves.input(stamp -> new Move(stamp, 10));
        assertThat(moves.find(self, Position.class).orElseThrow().x()).isBetween(10f, 12f);
        table.settle();
        assertThat(moves.pendingInputs()).isZero();
        assertThat(moves.find(self, Position.class)).isEqualTo(table.world.find(self, Position.class));
        assertThat(table.world.get(self, Position.class).x()).isBetween(10f, 12f);
    }

    @Test
    void whatCannotBeMeantIsRefused() {
        Replica replica = table.join("ann").world();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> replica.keepOnRepair(Hand.class, Hit.class))
                .withMessageContaining("Hit is not a component");
        assertThatIllegalArgumentException().isThrownBy(() -> replica.prespawnLifetime(Duration.ZERO));
    }
}
