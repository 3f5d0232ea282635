package dev.statewire.demo;

import dev.statewire.demo.Four.Board;
import dev.statewire.demo.Four.Card;
import dev.statewire.demo.Four.Drop;
import dev.statewire.demo.Four.Rules;
import dev.statewire.demo.Four.Side;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.lobby.Lobby;
import dev.statewire.matchmaking.Format;
import dev.statewire.matchmaking.Match;
import dev.statewire.matchmaking.Matchmaker;
import dev.statewire.room.Companion;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import dev.statewire.session.Refusal;
import dev.statewire.world.Entity;
import dev.statewire.world.Player;
import dev.statewire.world.World;
import io.quarkus.arc.lookup.LookupIfProperty;
import jakarta.enterprise.context.ApplicationScoped;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Four in a row, with a lobby, private rooms, spectators, and a queue that falls back on a bot. */
@ApplicationScoped
@LookupIfProperty(name = "statewire.mode", stringValue = "demo")
class FourRoom implements RoomType<Drop, NoMessages> {
    private static final int MAX_TITLE_CHARS = 40;

    record BotsTurn() {}

    @Override
    public Endpoint<Drop, NoMessages> endpoint() {
        return Four.ENDPOINT;
    }

    @Override
    public int seats() {
        return 2;
    }

    @Override
    public List<Companion<?, ?>> companions() {
        return List.of(
                Lobby.of(this), Matchmaker.of(this, Format.teams(2, 1).startingShort(Duration.ofSeconds(15), 1)));
    }

    @Override
    public void setUp(Room<Drop, NoMessages> room) {
        World world = room.world();
        Rules rules = room.options(Rules.class);
        String title = rules.title() == null || rules.title().isBlank()
                ? "A quick game"
                : rules.title().strip();
        if (title.length() > MAX_TITLE_CHARS) {
            throw new Refusal("a title has at most " + MAX_TITLE_CHARS + " characters");
        }
        room.seats().allowSpectators(20);
        room.onCreate(() -> {
            world.spawn(Board.empty(title, rules.wide() ? 9 : 7, 1));
            Lobby.list(room, new Card(title, rules.wide()));
        });
        room.onJoin(member -> {
            if (!member.isSpectator()) {
                takeSide(world, member.entity());
            }
        });
        Match.onStart(room, match -> {
            if (match.missing() > 0) {
                room.seats().limit(1);
                takeSide(world, world.spawn());
            }
        });
        room.onLeave((member, why) -> {
            if (!member.isSpectator() && room.seats().taken() == 0) {
                room.close("the players have left");
            } else if (!member.isSpectator()) {
                clear(world, 1);
                Match.replace(room, member);
            }
        });
        room.on(Drop.class, (from, drop) -> play(room, from.entity(), drop.column()));
        room.onEvent(BotsTurn.class, turn -> botAt(world).ifPresent(bot -> play(room, bot, botsColumn(room))));
    }

    private static void takeSide(World world, Entity player) {
        int taken = world.with(Side.class).stream()
                .mapToInt(other -> world.get(other, Side.class).number())
                .sum();
        world.set(player, new Side(taken == 1 ? 2 : 1, 0));
    }

    private static Entity table(World world) {
        return world.with(Board.class).get(0);
    }

    private static void clear(World world, int turn) {
        world.update(
                table(world),
                Board.class,
                was -> Board.empty(was.title(), was.discs().size(), turn));
    }

    private static void play(Room<Drop, NoMessages> room, Entity player, int column) {
        World world = room.world();
        Board board = world.get(table(world), Board.class);
        Side side = world.get(player, Side.class);
        if (world.with(Side.class).size() < 2) {
            throw new Refusal("there is nobody to play against yet");
        } else if (board.turn() == 0) {
            clear(world, board.winner() == 1 ? 2 : 1);
        } else if (board.turn() != side.number()) {
            throw new Refusal("it is not your turn");
        } else if (!board.openColumns().contains(column)) {
            throw new Refusal("that column is full");
        } else {
            Board next = board.with(column, side.number());
            world.set(table(world), next);
            world.set(player, new Side(side.number(), side.wins() + (next.winner() == 0 ? 0 : 1)));
        }
        room.setTimer("bot", Duration.ofMillis(600), new BotsTurn());
    }

    /** Empty unless it is a bot's turn. */
    private static Optional<Entity> botAt(World world) {
        int turn = world.get(table(world), Board.class).turn();
        return world.with(Side.class).stream()
                .filter(side -> world.get(side, Side.class).number() == turn
                        && world.find(side, Player.class).isEmpty())
                .findFirst();
    }

    /** It wins if it can, blocks if it must, and otherwise plays anywhere. */
    private static int botsColumn(Room<Drop, NoMessages> room) {
        Board board = room.world().get(table(room.world()), Board.class);
        List<Integer> open = board.openColumns();
        return Stream.of(board.turn(), 3 - board.turn())
                .flatMap(side ->
                        open.stream().filter(column -> board.with(column, side).winner() == side))
                .findFirst()
                .orElseGet(() -> open.get(room.random().nextInt(open.size())));
    }
}
