package dev.statewire.testkit;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.Game.Lossy;
import dev.statewire.room.RoomType;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class TestKitTest {
    private static List<String> trace(long seed) {
        Simulation sim = new Simulation(seed);
        List<String> trace = new ArrayList<>();
        sim.server(RoomType.of(
                GAME, room -> room.on(Lossy.class, (from, m) -> trace.add(from + " " + m + " " + sim.now()))));
        Network network = sim.network().latency(ofMillis(50)).jitter(ofMillis(5));
        var client = sim.connect(sim.client(GAME, network));
        network.loss(0.25);
        long bytesBefore = network.bytesUp();
        for (int n = 0; n < 1000; n++) {
            client.send(new Lossy(n));
            sim.run(ofMillis(10));
        }
        sim.run(ofSeconds(1));
        assertThat(network.bytesUp() - bytesBefore).isBetween(25_000L, 29_000L);
        return trace;
    }

    @Test
    void theSameSeedGivesTheSameRunAndTheLossThatWasAskedFor() {
        assertThat(trace(7)).isEqualTo(trace(7)).isNotEqualTo(trace(8)).hasSizeBetween(700, 800);
    }

    @Test
    void aFailureNamesTheSeedThatReplaysIt() {
        AtomicInteger runs = new AtomicInteger();
        assertThatThrownBy(() -> Simulation.check(10, sim -> sim.await("luck", () -> runs.incrementAndGet() < 3)))
                .hasMessageContainingAll("-Dstatewire-seed=3", "for luck");
    }

    @Test
    void aScriptSaysWhatItAwaited() {
        try (Flow flow = Flow.inMemory()) {
            flow.server(RoomType.of(GAME, room -> {}));
            ScriptedPeer wrong = flow.scriptedClient(GAME, "r").send("hello {\"wire\":1}");
            assertThatThrownBy(() -> wrong.expect("bye *"))
                    .hasMessageContaining("Expected \"bye *\", but got \"welcome");
            ScriptedPeer silent = flow.timeout(ofMillis(300)).scriptedClient(GAME, "r");
            assertThatThrownBy(() -> silent.expect("welcome *")).hasMessageContaining("300 ms for \"welcome *\"");
            flow.timeout(ofSeconds(10));
        }
    }
}
