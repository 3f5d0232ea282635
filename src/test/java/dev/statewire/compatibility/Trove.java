package dev.statewire.compatibility;

import static java.time.Duration.ofSeconds;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.internal.Json;
import dev.statewire.room.Room;
import dev.statewire.world.Audience;
import dev.statewire.world.Entity;
import dev.statewire.world.Precision;
import dev.statewire.world.Snapshot;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Date;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;

/** A room with data of many kinds, which stored samples are of. Its types' names are in them, so leave those alone. */
final class Trove {
    enum Suit {
        CLUBS,
        HEARTS
    }

    interface Effect {}

    record Burn(int damage) implements Effect {}

    record Spot(int x, int y) {}

    record Aim(@Precision(0.5) float angle) {}

    record Threat(Map<Entity, Integer> by) {}

    /** Format 1 stored these, and could read back only the coins. */
    static final class Board {
        public int coins;
        public Map<Entity, Integer> scores = new HashMap<>();
        public Map<Spot, Suit> marks = new HashMap<>();
        public List<Effect> effects = new ArrayList<>();
    }

    /** One of each thing that a graph writes in a way of its own. */
    static final class Kinds {
        private List<Object> all;
        private Snapshot start;
        private JsonNode json;
    }

    static final Endpoint<NoMessages, NoMessages> ENDPOINT =
            Endpoint.of("trove", NoMessages.class, NoMessages.class).withComponents(Aim.class, Threat.class);

    private Trove() {}

    static void fillBoard(Room<?, ?> room) {
        Board board = room.state(Board.class, Board::new);
        board.coins = 7;
        board.scores.put(new Entity(1), 5);
        board.marks.put(new Spot(1, -2), Suit.HEARTS);
        board.effects.add(new Burn(3));
        room.world().set(room.world().spawn(new Aim(1)), new Threat(board.scores), Audience.only("ann"));
        room.world().snapshots().keep(40);
        IntStream.range(0, 33).forEach(n -> room.world().snapshots().take("at " + n));
        room.setTimer("burn", ofSeconds(9), new Burn(4));
    }

    static void fillKinds(Room<?, ?> room) {
        Kinds kinds = room.state(Kinds.class, Kinds::new);
        kinds.all = kinds();
        kinds.json = Json.mapper().valueToTree(Map.of("a", List.of(1L, "b")));
        kinds.start = room.world().snapshots().list().get(0);
    }

    static List<Object> kindsIn(Room<?, ?> room) {
        return room.state(Kinds.class, Kinds::new).all;
    }

    static JsonNode jsonIn(Room<?, ?> room) {
        return room.state(Kinds.class, Kinds::new).json;
    }

    static Snapshot startIn(Room<?, ?> room) {
        return room.state(Kinds.class, Kinds::new).start;
    }

    @SuppressWarnings({"JavaUtilDate", "UnnecessaryStringBuilder"})
    static List<Object> kinds() {
        ZonedDateTime at = ZonedDateTime.parse("2026-10-25T02:30:01.5+01:00[Europe/Paris]");
        List<Object> shared = new ArrayList<>(List.of(Suit.CLUBS));
        return List.of(
                List.of(true, (byte) 1, 'c', (short) 2, 3, 4L, 5f, 6d, "half \ud83d"),
                List.of(new boolean[] {true}, new byte[] {1}, new char[] {'c'}, new short[] {2}, new int[] {3}),
                List.of(new long[] {4}, new float[] {5}, new double[] {6}, new Spot[] {new Spot(1, 2)}),
                List.of(BigInteger.TWO, new BigDecimal("1.10"), at.toInstant(), ofSeconds(1), at.toLocalDate()),
                List.of(at.toLocalTime(), at.toLocalDateTime(), at.toOffsetDateTime(), at, new Date(9), new UUID(1, 2)),
                List.of(BitSet.valueOf(new long[] {5}), new StringBuilder("b"), OptionalInt.of(1), OptionalLong.of(2)),
                List.of(OptionalDouble.of(3), new AtomicBoolean(true), new AtomicInteger(4), new AtomicLong(5)),
                List.of(
                        Set.of(1),
                        Map.of(1, 2),
                        Arrays.asList(1, null),
                        Optional.of(1),
                        Path.of("p"),
                        ByteBuffer.allocate(3)),
                List.of(
                        shared,
                        Collections.unmodifiableList(shared),
                        new AtomicReference<>(shared),
                        EnumSet.of(Suit.HEARTS)),
                new TreeMap<>(Map.of("a", 1)));
    }
}
