package dev.statewire.room;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.client.Client;
import dev.statewire.client.Prediction;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.room.runtime.TickInputs;
import dev.statewire.world.Entity;
import dev.statewire.world.Stamp;
import dev.statewire.world.Stamped;
import dev.statewire.world.Step;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Stamped inputs when there are many, and across a deploy. */
class InputsTest {
    record Move(Stamp stamp) implements Stamped {}

    record Steps(int count) {}

    record Applied(Stamp stamp, long tick) {}

    private static final Endpoint<Move, NoMessages> GAME =
            Endpoint.of("game", Move.class, NoMessages.class).withComponents(Steps.class);
    private static final Step<Move> MOVE =
            (world, self, move) -> world.update(self, Steps.class, steps -> new Steps(steps.count() + 1));
    private static final Duration FRAME = ofNanos(16_666_667);

    private final Deploys<Move, NoMessages> on = new Deploys<>();
    private final List<Applied> applied = new ArrayList<>();

    @BeforeEach
    void start() {
        on.deploy(GAME, room -> {
            room.onJoin(member -> room.world().set(member.entity(), new Steps(0)));
            room.onTick(60, tick -> {});
            room.onInput(Move.class, (world, self, move) -> {
                applied.add(new Applied(move.stamp(), world.tick()));
                MOVE.apply(world, self, move);
            });
        });
    }

    @AfterEach
    void close() {
        on.close();
    }

    @ParameterizedTest(name = "down for {0} s, crashed: {1}")
    @CsvSource({"0, false", "3, false", "30, false", "3, true"})
    void everyInputCountsAndTheClientIsSoonInStepAgain(int seconds, boolean crashed) {
        Client<Move, NoMessages> ann = on.sim.connect(
                on.sim.client(GAME, on.sim.network().latency(ofMillis(20))).room("r"));
        Prediction<Move> me = ann.predict(Move.class, MOVE);
        on.sim.run(ofSeconds(1));
        Entity self = ann.world().self().orElseThrow().entity();
        int[] made = {0};
        Runnable frame = () -> {
            me.input(Move::new);
            made[0]++;
            on.sim.run(FRAME);
        };
        IntStream.range(0, 100).forEach(n -> frame.run());

        if (crashed) {
            on.sim.crash();
        } else {
            on.sim.await("the stop", on.server.stop());
        }
        IntStream.rangeClosed(0, 60 * seconds + 3).forEach(n -> frame.run());
        on.start();
        while (!ann.world().isSynced()) {
            frame.run();
        }
        IntStream.range(0, 8).forEach(n -> frame.run());

        assertThat(me.pendingInputs()).isLessThan(8);
        assertThat(me.find(self, Steps.class)).contains(new Steps(made[0]));
        IntStream.range(0, 30).forEach(n -> frame.run());
        on.sim.run(ofSeconds(1));
        assertThat(on.world.get(self, Steps.class)).isEqualTo(new Steps(made[0]));
        assertThat(applied.subList(applied.size() - 25, applied.size()))
                .allMatch(input -> input.stamp().tick() == input.tick());
    }

    @Test
    void stampsFromAClockThatRanOnThroughADeployDoNotWait() {
        Client<Move, NoMessages> ann = on.join();
        on.restart();
        on.sim.run(ofSeconds(1));
        long stuckAt = on.world.tick() + 300;

        for (int number = 1; number <= 250; number++) {
            ann.send(new Move(new Stamp(stuckAt, number)));
            on.sim.run(FRAME);
            assertThat(applied).hasSizeGreaterThanOrEqualTo(number - 1);
        }
        on.sim.run(ofSeconds(1));
        long ahead = on.world.tick() + 30;
        ann.send(new Move(new Stamp(ahead, 251)));
        on.sim.run(ofSeconds(1));

        assertThat(applied.get(250).tick())
                .as("once the room has caught up, a stamp counts again")
                .isEqualTo(ahead);
    }

    @Test
    void aFloodIsSlowedDownAndNoneOfItIsLost() {
        Client<Move, NoMessages> ann = on.join();
        TickInputs inputs = on.room.members().get(0).seat.inputs();
        int[] most = {0};
        long start = on.world.tick();

        IntStream.rangeClosed(1, 20_000).forEach(number -> ann.send(new Move(new Stamp(Long.MAX_VALUE, number))));
        on.sim.await("all", () -> {
            most[0] = Math.max(most[0], inputs.progress().waiting().size());
            return applied.size() == 20_000;
        });

        assertThat(applied).extracting(input -> input.stamp().number()).isSorted();
        assertThat(most[0]).isBetween(257, 5000);
        assertThat(on.world.tick() - start).isBetween(128L, 260L);
    }

    @Test
    void inputsThatOvertookEachOtherAreAppliedInTheirOrder() {
        Client<Move, NoMessages> ann = on.join();

        List.of(2, 3, 1).forEach(number -> ann.send(new Move(new Stamp(on.world.tick() + 9, number))));
        on.sim.run(ofSeconds(1));

        assertThat(applied).extracting(input -> input.stamp().number()).containsExactly(1L, 2L, 3L);
    }
}
