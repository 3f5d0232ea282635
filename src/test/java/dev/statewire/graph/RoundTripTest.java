package dev.statewire.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.statewire.internal.Json;
import dev.statewire.world.Entity;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.Period;
import java.time.YearMonth;
import java.time.ZonedDateTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Currency;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Hashtable;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.Set;
import java.util.Stack;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.Vector;
import java.util.WeakHashMap;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What goes into a graph comes out of it. */
class RoundTripTest extends RoundTrips {
    enum Suit {
        CLUBS,
        HEARTS {
            @Override
            public String toString() {
                return "red";
            }
        }
    }

    enum ByLength implements Comparator<String> {
        INSTANCE;

        @Override
        public int compare(String a, String b) {
            return a.length() - b.length();
        }
    }

    record Cell(int x, Suit suit) {}

    static final class Boss extends Unit {
        @SuppressWarnings("HidingField")
        int shadowed = 2;

        Boss(int hp) {
            super(hp);
        }
    }

    static final class Deck extends ArrayList<Cell> {
        int dealt;

        Deck(Cell first) {
            add(first);
        }

        @Override
        public boolean addAll(Collection<? extends Cell> cards) {
            dealt += cards.size();
            return super.addAll(cards);
        }
    }

    /** Like a library's collection, it has its data in a transient field. */
    static final class Packed implements Serializable {
        transient Object item;

        private void writeObject(ObjectOutputStream out) throws IOException {
            out.writeObject(item);
        }

        private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
            item = in.readObject();
        }
    }

    @SuppressWarnings({"JdkObsolete", "JavaUtilDate", "UnnecessaryStringBuilder", "IdentityHashMapUsage"})
    static Stream<Object> values() throws IOException {
        ZonedDateTime repeatedHour =
                ZonedDateTime.parse("2026-10-25T02:30+02:00[Europe/Paris]").withLaterOffsetAtOverlap();
        Map<String, Integer> shrunk = filled(new HashMap<>(512));
        return Stream.of(
                new Boss(7),
                new Deck(new Cell(1, Suit.HEARTS)),
                new Unit[] {new Boss(1), null, new Unit(2)},
                new int[][] {{1, 2}, {}},
                List.of('x', (byte) 1, (short) 2, 3, Long.MIN_VALUE, -0f, Double.NaN, true, "half \ud83d, nul \0"),
                List.of(new BigDecimal("1.10"), BigInteger.TWO.pow(100), new UUID(1, 2), BitSet.valueOf(new long[] {5
                })),
                List.of(
                        repeatedHour,
                        repeatedHour.toOffsetDateTime(),
                        repeatedHour.getZone(),
                        Instant.MIN,
                        LocalDate.MIN),
                List.of(Duration.ofNanos(-1), Period.ofDays(40), YearMonth.of(1, 2), DayOfWeek.MONDAY, new Date(-1)),
                List.of(
                        Locale.forLanguageTag("zh-Hant-TW"),
                        URI.create("a:b"),
                        Path.of("a/b"),
                        Currency.getInstance("EUR")),
                List.of(String.class, Cell.class, Pattern.compile("a+"), InetAddress.getLoopbackAddress()),
                List.of(new AtomicInteger(1), new AtomicLong(2), new StringBuilder("x"), OptionalInt.of(1)),
                List.of(
                        Optional.of(new Boss(1)),
                        Optional.empty(),
                        ByteBuffer.allocate(9).limit(7).position(2)),
                filled(new LinkedList<>()),
                filled(new ArrayDeque<>()),
                filled(new Stack<>()),
                filled(new LinkedHashSet<>()),
                filled(new HashSet<>(2)),
                filled(new TreeSet<>(Comparator.reverseOrder())),
                filled(new TreeSet<>(String.CASE_INSENSITIVE_ORDER)),
                filled(new PriorityQueue<>(ByLength.INSTANCE)),
                filled(new ArrayBlockingQueue<>(3)),
                filled(ConcurrentHashMap.newKeySet()),
                filled(new CopyOnWriteArrayList<>()),
                filled(new CopyOnWriteArraySet<>()),
                filled(new Vector<>()),
                filled(new ConcurrentLinkedQueue<>()),
                filled(new ConcurrentLinkedDeque<>()),
                filled(new LinkedBlockingQueue<>()),
                filled(new LinkedBlockingDeque<>(4)),
                filled(new PriorityBlockingQueue<>()),
                filled(new ConcurrentSkipListSet<>(ByLength.INSTANCE)),
                filled(new ConcurrentSkipListMap<>(ByLength.INSTANCE)),
                filled(new ConcurrentHashMap<>()),
                new Hashtable<>(Map.of(1, 2)),
                new WeakHashMap<>(Map.of(Suit.CLUBS, 2)),
                new IdentityHashMap<>(Map.of(Suit.CLUBS, 2)),
                shrunk,
                filled(new TreeMap<>(ByLength.INSTANCE.reversed())),
                filled(new ConcurrentSkipListMap<>()),
                Collections.unmodifiableMap(filled(new LinkedHashMap<>())),
                Collections.synchronizedList(new ArrayList<>(List.of(new Boss(1)))),
                Collections.singletonList(new Cell(1, null)),
                Collections.emptyMap(),
                Arrays.asList(null, new Unit(1)),
                Stream.of(null, "x").toList(),
                new HashMap<>(Map.of(new Entity(1), Set.of(new Cell(1, Suit.CLUBS)))),
                new EnumMap<>(Map.of(Suit.HEARTS, Map.of(new Cell(2, null), 1))),
                EnumSet.of(Suit.HEARTS));
    }

    @ParameterizedTest
    @MethodSource("values")
    void aValueComesBackWithItsClassesAndItsOrder(Object value) {
        faithfulCopy(List.of(value));
    }

    @Test
    void runsOfBoxedPrimitivesKeepTheirTypesAndValues() {
        List<Object> boxes = new ArrayList<>();
        for (Object box : List.of(true, (byte) -1, 'é', (short) -2, -3, Long.MIN_VALUE, -0f, Double.NaN, "text", 4)) {
            boxes.addAll(Arrays.asList(box, box, null, box));
        }

        assertThat(faithfulCopy(boxes)).isEqualTo(boxes);
    }

    @Test
    void emptyContainersKeepHowTheyOrder() {
        EnumMap<Suit, Integer> bySuit = faithfulCopy(new EnumMap<>(Suit.class));
        Set<Suit> suits = EnumSet.complementOf(faithfulCopy(EnumSet.noneOf(Suit.class)));
        Map<String, Integer> recent = filled(faithfulCopy(new LinkedHashMap<String, Integer>(4, 1, true)));
        bySuit.put(Suit.CLUBS, recent.get("zoe"));

        assertThat(suits).containsExactly(Suit.values());
        assertThat(bySuit).containsExactly(Map.entry(Suit.CLUBS, 3));
        assertThat(recent.keySet()).containsExactly("an", "maxi", "zoe");
        assertThat(filled(faithfulCopy(new TreeSet<>(ByLength.INSTANCE)))).containsExactly("an", "zoe", "maxi");
    }

    @Test
    void aQueueKeepsItsComparatorAndItsCapacity() {
        assertThat(filled(copy(new PriorityQueue<>(ByLength.INSTANCE.reversed())))
                        .peek())
                .isEqualTo("maxi");
        assertThat(filled(copy(new PriorityBlockingQueue<>(1, ByLength.INSTANCE.reversed())))
                        .peek())
                .isEqualTo("maxi");
        assertThat(copy(filled(new ArrayBlockingQueue<>(5))).remainingCapacity())
                .isEqualTo(2);
    }

    @Test
    void aViewComesBackAsACopyOfItsKindAndIsReported() {
        Map<String, Integer> map = filled(new LinkedHashMap<>());

        assertThat((Object) copy(map.keySet())).isEqualTo(map.keySet());
        assertThat(copy(map.values())).containsExactly(3, 2, 4);
        assertThat(reports).hasSize(2).allMatch(line -> line.contains("holds a view of another collection"));
    }

    @Test
    void aBufferKeepsItsByteOrder() {
        for (ByteOrder order : List.of(ByteOrder.LITTLE_ENDIAN, ByteOrder.BIG_ENDIAN)) {
            assertThat(copy(ByteBuffer.allocate(4).order(order).putInt(0, 1)).getInt())
                    .isOne();
        }
    }

    @Test
    void aGeneratorGoesOnWhereItWas() {
        Random random = new Random(1);
        random.nextGaussian();

        assertThat(copy(random).nextGaussian()).isEqualTo(random.nextGaussian());
    }

    @Test
    void jsonKeepsTheKindsOfItsNumbers() {
        ObjectNode json = Json.mapper()
                .createObjectNode()
                .put("\udc00", "\ud83d")
                .put("long", 5L)
                .putNull("none");
        json.putArray("all")
                .add(1)
                .add(1.5f)
                .add(1.5)
                .add(new BigDecimal("1.10"))
                .add(true)
                .add(new byte[] {1});

        assertThat((Object) copy(json)).isEqualTo(json).hasToString(json.toString());
    }

    @Test
    void whatIsHeldTwiceIsOneObjectStill() {
        List<Unit> units = new ArrayList<>(List.of(new Boss(1)));
        Packed packed = new Packed();
        packed.item = units.get(0);

        List<Object> copy = copy(List.of(
                units,
                Collections.unmodifiableList(units),
                new AtomicReference<>(units.get(0)),
                packed,
                Map.entry(1, units)));
        Object boss = ((List<?>) copy.get(0)).remove(0);

        assertThat((List<?>) copy.get(1)).isEmpty();
        assertThat(((AtomicReference<?>) copy.get(2)).get()).isSameAs(boss).isSameAs(((Packed) copy.get(3)).item);
        assertThat(((Map.Entry<?, ?>) copy.get(4)).getValue()).isSameAs(copy.get(0));
    }

    private static String digest(Object value) {
        return Graph.of(value, "", problem -> {}, UnaryOperator.identity()).digest();
    }

    @Test
    void theDigestTellsValuesAndOrdersApartButNotSharingOrAHashTablesOrder() {
        Cell cell = new Cell(1, Suit.CLUBS);

        assertThat(digest(List.of(cell, cell))).isEqualTo(digest(List.of(cell, new Cell(1, Suit.CLUBS))));
        assertThat(digest(filled(new HashSet<>(2)))).isEqualTo(digest(filled(new HashSet<>(512))));
        assertThat(Stream.of(
                                List.of(cell, new Cell(2, Suit.CLUBS)),
                                List.of(new Cell(2, Suit.CLUBS), cell),
                                List.of(new Cell(2, Suit.HEARTS), cell),
                                Map.of(1, 2, 3, 4),
                                Map.of(1, 4, 3, 2),
                                Map.of(2, 1, 4, 3),
                                List.of(1L),
                                List.of(1))
                        .map(RoundTripTest::digest))
                .doesNotHaveDuplicates();
    }

    @Test
    void bytesThatAreCutShortAreRefused() {
        byte[] bytes = Graph.bytesOf(new Deck(new Cell(1, Suit.CLUBS)));

        IntStream.range(1, bytes.length)
                .forEach(length -> assertThatIOException()
                        .isThrownBy(() -> Graph.read(Arrays.copyOf(bytes, length)))
                        .withMessageContaining("damaged"));
    }
}
