package com.example;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.world.Stamp;
import dev.statewire.world.Stamped;
import dev.statewire.world.Step;

/** What the server and its clients agree on. */
public final class Coins {
    public static final int SIZE = 100;

    /** What a client may send. */
    public sealed interface Up {}

    /** A player's input for one tick. Each direction is -1, 0 or 1. */
    public record Move(Stamp stamp, int dx, int dy) implements Up, Stamped {}

    public record Position(double x, double y) {}

    public record Score(int points) {}

    public record Coin(double x, double y) {}

    public record Winner(String name) {}

    public static final Endpoint<Up, NoMessages> ENDPOINT = Endpoint.of("coins", Up.class, NoMessages.class)
            .withComponents(Position.class, Score.class, Coin.class, Winner.class);

    /** What a move does. Clients run the same step, to show its result before the server has answered. */
    public static final Step<Move> MOVE = (world, self, move) ->
            world.update(self, Position.class, at -> new Position(walk(at.x(), move.dx()), walk(at.y(), move.dy())));

    private Coins() {}

    private static double walk(double from, int direction) {
        return Math.max(0, Math.min(SIZE, from + 2 * Integer.signum(direction)));
    }
}
