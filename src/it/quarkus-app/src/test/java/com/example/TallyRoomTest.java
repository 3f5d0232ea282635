package com.example;

import static java.time.Duration.ofMillis;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.example.TallyRoom.Add;
import dev.statewire.testkit.Simulation;
import org.junit.jupiter.api.Test;

class TallyRoomTest {
    @Test
    void pointsCountOnceThroughACutAndACrash() {
        Simulation.check(20, sim -> {
            sim.savingServer(new TallyRoom());
            var network = sim.network().latency(ofMillis(80)).loss(0.2);
            var ann = sim.connect(sim.client(TallyRoom.TALLY, network).room("r"));

            var first = ann.request(new Add(3));
            network.cut();
            assertEquals(3, sim.await("the total", first.answer()));

            sim.crash();
            sim.savingServer(new TallyRoom());
            assertEquals(7, sim.await("the total", ann.request(new Add(4)).answer()));
        });
    }
}
