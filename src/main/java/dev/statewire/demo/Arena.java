package dev.statewire.demo;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.world.Precision;
import dev.statewire.world.Stamp;
import dev.statewire.world.Stamped;
import dev.statewire.world.Step;

/** What the arena's room and its clients agree on. The page has the same step, in {@code arena.js}. */
final class Arena {
    static final int WIDTH = 800;
    static final int HEIGHT = 500;
    static final int TICKS_PER_SECOND = 30;

    sealed interface Up {}

    record Join(String nickname, boolean bot) implements Up {}

    /** One tick's movement, as a share of full speed. A vector longer than 1 counts as 1. */
    record Move(Stamp stamp, double dx, double dy) implements Up, Stamped {}

    record Position(
            @Precision(0.01) double x, @Precision(0.01) double y) {
        double distanceTo(Position other) {
            return Math.hypot(other.x - x, other.y - y);
        }
    }

    record Runner(String nickname, boolean bot, int score) {}

    record Coin(Position at) {}

    /** In units a second. It is a component, so that a predicting client changes speed on the server's tick. */
    record Speed(double value) {}

    static final Endpoint<Up, NoMessages> ENDPOINT = Endpoint.of("arena", Up.class, NoMessages.class)
            .withConnect(Join.class)
            .withComponents(Position.class, Runner.class, Coin.class, Speed.class);

    static final Step<Move> MOVE = (world, self, move) -> {
        double length = Math.hypot(move.dx(), move.dy());
        if (Double.isFinite(length)) {
            double stride = world.get(self, Speed.class).value() / TICKS_PER_SECOND / Math.max(1, length);
            world.update(
                    self,
                    Position.class,
                    at -> new Position(
                            within(at.x() + move.dx() * stride, WIDTH), within(at.y() + move.dy() * stride, HEIGHT)));
        }
    };

    private Arena() {}

    private static double within(double value, int limit) {
        return Math.max(0, Math.min(limit, value));
    }
}
