package com.example;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.example.Coins.Move;
import com.example.Coins.Position;
import com.example.Coins.Score;
import dev.statewire.client.Prediction;
import dev.statewire.client.ReplicaEntity;
import dev.statewire.matchmaking.QueueTicket;
import dev.statewire.matchmaking.Seek;
import dev.statewire.room.RoomServer;
import dev.statewire.testkit.Network;
import dev.statewire.testkit.Simulation;
import org.junit.jupiter.api.Test;

class CoinsRoomTest {
    @Test
    void aMatchOnABadNetworkOutlivesADeploy() {
        Simulation.check(10, sim -> {
            RoomServer server = sim.savingServer(new CoinsRoom());
            Network network = sim.network().latency(ofMillis(80)).loss(0.1);
            var anns = new QueueTicket<>(sim.client(Coins.ENDPOINT, network), Seek.any()).enter();
            var bobs = new QueueTicket<>(sim.client(Coins.ENDPOINT, network), Seek.any()).enter();
            var ann = sim.await("Ann's match", anns);
            sim.await("Bob's match", bobs);
            sim.await("Ann's world", () -> ann.world().self().isPresent());
            ReplicaEntity self = ann.world().self().orElseThrow();

            // She runs to the first coin, in the middle.
            int dx = self.get(Position.class).x() < 50 ? 1 : -1;
            Prediction<Move> moves = ann.predict(Move.class, Coins.MOVE);
            for (int i = 0; i < 20; i++) {
                moves.input(stamp -> new Move(stamp, dx, 0));
                sim.run(ofMillis(33));
            }
            assertEquals(
                    new Position(50, 50),
                    moves.find(self.entity(), Position.class).orElseThrow());
            sim.run(ofSeconds(5));
            Score before = self.get(Score.class);
            assertTrue(before.points() > 0);

            sim.await("the old server's stop", server.stop());
            sim.savingServer(new CoinsRoom());
            moves.input(stamp -> new Move(stamp, 0, 1));

            sim.await("her move", () -> self.get(Position.class).equals(new Position(50, 52)));
            assertEquals(before, self.get(Score.class));
        });
    }
}
