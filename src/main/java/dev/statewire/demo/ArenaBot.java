package dev.statewire.demo;

import dev.statewire.client.Client;
import dev.statewire.client.Prediction;
import dev.statewire.client.ReplicaEntity;
import dev.statewire.client.SeatKey;
import dev.statewire.demo.Arena.Coin;
import dev.statewire.demo.Arena.Join;
import dev.statewire.demo.Arena.Move;
import dev.statewire.demo.Arena.Position;
import dev.statewire.demo.Arena.Up;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.internal.Sha256;
import java.util.List;

/** A JVM client that runs after one of the arena's coins. */
final class ArenaBot {
    private static final List<String> NAMES = List.of("Ada", "Grace", "Edsger");

    /** The share of full speed that it uses, so that people can win. */
    private static final double EFFORT = 0.55;

    final Client<Up, NoMessages> client;
    private final Prediction<Move> moves;
    private final int number;

    /** Each number, from 0, has a name and a coin of its own. */
    ArenaBot(Client.Builder<Up, NoMessages> builder, String room, int number) {
        this.number = number;
        this.client = builder.room(room)
                // The same in each run, so that after a live reload it goes on as the member that it was.
                .returnTo(new SeatKey(room, Sha256.hex(number + " " + room, 32)))
                .create(false)
                .connectMessage(new Join(NAMES.get(number % NAMES.size()), true))
                .build();
        this.moves = client.predict(Move.class, Arena.MOVE);
    }

    /** Call it once a tick. */
    void play() {
        List<ReplicaEntity> coins = client.world().with(Coin.class);
        if (client.world().isSynced() && !coins.isEmpty()) {
            Position goal = coins.get(number % coins.size()).get(Coin.class).at();
            client.world()
                    .self()
                    .flatMap(self -> moves.find(self.entity(), Position.class))
                    .ifPresent(at -> {
                        double share = EFFORT / Math.max(1, at.distanceTo(goal));
                        moves.input(stamp -> new Move(stamp, (goal.x() - at.x()) * share, (goal.y() - at.y()) * share));
                    });
        }
    }
}
