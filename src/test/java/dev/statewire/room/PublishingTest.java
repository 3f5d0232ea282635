package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Down;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.client.Prediction;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.session.Refusal;
import dev.statewire.world.Entity;
import dev.statewire.world.Stamp;
import dev.statewire.world.Stamped;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** When the changes to a room's world reach its clients, and how much of it they are sent. */
class PublishingTest extends SimulatedRoom {
    record Sign(String text) {}

    record Look(Entity at) {}

    record Move(Stamp stamp) implements Stamped {}

    @BeforeEach
    void followTheWorld() {
        endpoint = GAME.withComponents(Sign.class);
    }

    @Test
    void aRoomWithNoTickPublishesEveryFifteenMillisecondsAtMost() {
        serve(room -> {});
        Client<Up, Down> bob = join("bob");
        Entity sign = room.world().spawn(new Sign(""));
        settle();
        List<String> seen = new ArrayList<>();
        bob.world()
                .onUpdate(() -> seen.add(
                        bob.world().find(sign).orElseThrow().get(Sign.class).text()));

        for (int ms = 0; ms < 40; ms++) {
            room.world().set(sign, new Sign("at " + ms));
            sim.run(ofMillis(1));
        }
        settle();
        assertThat(seen).containsExactly("at 0", "at 14", "at 29", "at 39");
    }

    @ParameterizedTest(name = "over UDP: {0}")
    @ValueSource(booleans = {false, true})
    void aMessageComesAfterTheEntityThatItNamesAndDoesNotWaitForATick(boolean udp) {
        Endpoint<NoMessages, Look> looks =
                Endpoint.of("looks", NoMessages.class, Look.class).withComponents(Sign.class);
        List<Room<NoMessages, Look>> rooms = new ArrayList<>();
        sim.server(RoomType.of(looks, made -> {
            made.onTick(1, tick -> {});
            rooms.add(made);
        }));
        Client<NoMessages, Look> ann =
                sim.connect((udp ? sim.udpClient(looks, network) : sim.client(looks, network)).room("r"));
        settle();
        List<Boolean> known = new ArrayList<>();
        ann.on(Look.class, look -> known.add(ann.world().find(look.at()).isPresent()));

        rooms.get(0).broadcast(new Look(rooms.get(0).world().spawn(new Sign("new"))));
        sim.run(ofMillis(100));
        assertThat(known).containsExactly(true);
    }

    @Test
    void anInputWhoseStepFailsIsConfirmedAndHoldsUpNoOther() {
        Endpoint<Move, NoMessages> moves =
                Endpoint.of("moves", Move.class, NoMessages.class).withComponents(Sign.class);
        sim.server(RoomType.of(moves, made -> {
            made.onTick(10, tick -> {});
            made.onInput(Move.class, (world, self, move) -> {
                events.add("step " + move.stamp().number());
                throw move.stamp().number() == 1 ? new IllegalStateException() : new Refusal("a wall");
            });
        }));
        Client<Move, NoMessages> ann = sim.connect(sim.client(moves).room("r"));
        Prediction<Move> prediction = ann.predict(Move.class, (world, self, move) -> {});
        settle();
        prediction.input(Move::new);
        prediction.input(Move::new);
        settle();

        assertThat(events).containsExactly("step 1", "step 2");
        assertThat(prediction.pendingInputs()).isZero();
        assertThat(log.lines).singleElement().asString().contains("the step of an input");
    }

    @Test
    void aClientThatJoinsAgainAfterItsSessionExpiredIsNotSentTheWholeWorld() {
        serve(room -> {});
        join("bob");
        IntStream.range(0, 200)
                .forEach(n ->
                        room.world().spawn(new Sign(Long.toString(sim.random().nextLong()))));
        Client<Up, Down> ann = join("ann");
        settle();
        long whole = network.bytesDown();

        network.cut().outage(ofSeconds(70));
        sim.run(ofSeconds(90));
        assertThat(events).endsWith("leave ann EXPIRED", "join ann");
        assertThat(ann.world().with(Sign.class)).hasSize(200);
        assertThat(network.bytesDown() - whole).isLessThan(whole / 3);
    }
}
