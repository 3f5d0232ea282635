package dev.statewire.demo;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.endpoint.Request;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What four in a row and its clients agree on. The sides are 1 and 2. */
final class Four {
    static final int ROWS = 6;

    /** Players meet on a board of the same size, whatever its title. */
    record Rules(@Nullable String title, boolean wide) {}

    /** In the lobby. */
    record Card(String title, boolean wide) {}

    /** Drops a disc; or, once a round is over, begins the next. */
    record Drop(int column) implements Request<Void> {}

    /**
     * The game.
     *
     * @param discs the sides in each column, from the bottom
     * @param turn 0 once the round is over
     * @param winner 0 unless there is one
     */
    record Board(String title, List<List<Integer>> discs, int turn, int winner) {
        static Board empty(String title, int columns, int turn) {
            return new Board(title, Collections.nCopies(columns, List.of()), turn, 0);
        }

        List<Integer> openColumns() {
            return IntStream.range(0, discs.size())
                    .filter(column -> discs.get(column).size() < ROWS)
                    .boxed()
                    .toList();
        }

        Board with(int column, int side) {
            List<List<Integer>> next = new ArrayList<>(discs);
            next.set(
                    column,
                    Stream.concat(discs.get(column).stream(), Stream.of(side)).toList());
            Board after = new Board(title, next, 3 - side, 0);
            boolean won = after.hasLine(column, discs.get(column).size(), side);
            return won || after.openColumns().isEmpty() ? new Board(title, next, 0, won ? side : 0) : after;
        }

        private boolean hasLine(int column, int row, int side) {
            return Stream.of(new int[] {1, 0}, new int[] {0, 1}, new int[] {1, 1}, new int[] {1, -1})
                    .anyMatch(step ->
                            run(column, row, step[0], step[1], side) + run(column, row, -step[0], -step[1], side) > 4);
        }

        private int run(int column, int row, int right, int up, int side) {
            boolean own = column >= 0
                    && column < discs.size()
                    && row >= 0
                    && row < discs.get(column).size()
                    && discs.get(column).get(row) == side;
            return own ? 1 + run(column + right, row + up, right, up, side) : 0;
        }
    }

    /** On a player's entity, or on the bot's, which has no {@code Player}. */
    record Side(int number, int wins) {}

    static final Endpoint<Drop, NoMessages> ENDPOINT = Endpoint.of("four", Drop.class, NoMessages.class)
            .withOptions(Rules.class, "wide")
            .withListing(Card.class)
            .withComponents(Board.class, Side.class);

    private Four() {}
}
