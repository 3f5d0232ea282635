package dev.statewire.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.statewire.Description;
import dev.statewire.internal.Json;
import dev.statewire.world.Entity;
import jakarta.inject.Singleton;
import java.io.Closeable;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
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
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.Set;
import java.util.Stack;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What goes into a graph comes out of it. */
class RoundTripTest {
    private final List<String> reports = new ArrayList<>();

    @SuppressWarnings("unchecked")
    private <T> T copy(T value) {
        Graph graph = Graph.of(value, "it", reports::add, UnaryOperator.identity());
        return (T) new Binder(reports::add)
                .bind(graph.roots().get(0), Object.class, "it")
                .orElseThrow();
    }

    private <T> T faithfulCopy(T value) {
        T copy = copy(value);
        assertThat(reports).isEmpty();
        assertThat(Description.of(copy)).isEqualTo(Description.of(value));
        return copy;
    }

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

    static class Unit {
        private final int hp;
        int shadowed = 1;

        Unit(int hp) {
            this.hp = hp;
        }

        int hp() {
            return hp;
        }
    }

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

    private static <C extends Collection<String>> C filled(C collection) {
        collection.addAll(List.of("zoe", "an", "maxi"));
        return collection;
    }

    private static <M extends Map<String, Integer>> M filled(M map) {
        filled(new ArrayList<>()).forEach(key -> map.put(key, key.length()));
        return map;
    }

    @SuppressWarnings({"JdkObsolete", "JavaUtilDate", "UnnecessaryStringBuilder"})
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

    record Team(String name, Set<Fighter> fighters) {
        Team {
            fighters = new HashSet<>(fighters);
        }
    }

    static final class Fighter {
        Team team;
        Set<Fighter> rivals = new HashSet<>();
        List<String> name;

        @Override
        public boolean equals(Object other) {
            return other instanceof Fighter fighter && Objects.equals(name, fighter.name);
        }

        @Override
        public int hashCode() {
            return Objects.hashCode(name);
        }
    }

    @Test
    void aCycleThroughRecordsAndHashTablesIsClosed() {
        List<Fighter> fighters = Stream.generate(Fighter::new).limit(3).toList();
        fighters.forEach(fighter -> fighter.name = List.of("n" + System.identityHashCode(fighter)));
        Team team = new Team("red", Set.copyOf(fighters));
        fighters.forEach(fighter -> {
            fighter.team = team;
            fighter.rivals.addAll(fighters);
        });

        for (Team copy : List.of(copy(team), copy(fighters.get(0)).team)) {
            assertThat(copy.fighters()).hasSize(3).allSatisfy(fighter -> {
                assertThat(fighter.team).isSameAs(copy);
                assertThat(copy.fighters().contains(fighter) && fighter.rivals.containsAll(fighters))
                        .isTrue();
            });
        }
    }

    static final class Link {
        Link next;
    }

    record Chain(int n, Chain rest) {}

    record Town(int n, List<Town> roads) {}

    @Test
    @SuppressWarnings("ReferenceEquality") // Printing a ring for a failure would never end.
    void noDepthOverflowsTheStack() {
        int length = 20_000;
        Link link = null;
        Chain chain = null;
        List<Town> ring = IntStream.range(0, length)
                .mapToObj(n -> new Town(n, new ArrayList<>()))
                .toList();
        for (int n = 0; n < length; n++) {
            Link before = new Link();
            before.next = link;
            link = before;
            chain = new Chain(n, chain);
            ring.get(n).roads().add(ring.get((n + 1) % length));
        }

        Town first = copy(ring.get(0));

        assertThat(Stream.iterate(copy(link), Objects::nonNull, each -> each.next)
                        .count())
                .isEqualTo(length);
        assertThat(Stream.iterate(copy(chain), Objects::nonNull, Chain::rest).count())
                .isEqualTo(length);
        assertThat(Stream.iterate(first, town -> town.roads().get(0))
                                .skip(length)
                                .findFirst()
                                .orElseThrow()
                        == first)
                .isTrue();
        assertThat(reports).isEmpty();
    }

    static final class WithSetter {
        transient Map<Integer, Unit> byHp = new HashMap<>();
        List<Unit> units = new ArrayList<>();

        @JsonIgnore
        boolean wired;

        void setUnits(List<Unit> given) {
            units.clear();
            units.addAll(given);
            given.forEach(unit -> byHp.put(unit.hp(), unit));
        }
    }

    static final class WithCreator {
        final String name;
        final transient String shouted;

        @JsonCreator
        WithCreator(@JsonProperty("name") String name) {
            this.name = name;
            this.shouted = name + "!";
        }
    }

    @Test
    void aClassWrittenForJacksonStillWorksOutItsTransientFields() {
        WithSetter before = new WithSetter();
        before.setUnits(List.of(new Unit(3)));
        before.wired = true;

        WithSetter after = copy(before);

        assertThat(after.byHp.get(3)).isSameAs(after.units.get(0));
        assertThat(after.wired).isFalse();
        assertThat(copy(new WithCreator("ann")).shouted).isEqualTo("ann!");
    }

    static final class Tally {
        int total;
        int changes;

        void setTotal(int total) {
            this.total += total;
            changes++;
        }
    }

    static final class Price {
        private transient BigDecimal amount = BigDecimal.ZERO;

        public String getText() {
            return amount.toPlainString();
        }

        public void setText(String text) {
            amount = new BigDecimal(text);
        }
    }

    @Test
    void aSetterChangesNothingThatWasStoredButMayBeAllThatReachesAField() {
        Tally tally = new Tally();
        tally.setTotal(2);
        tally.setTotal(3);
        Price price = new Price();
        price.setText("1.50");

        faithfulCopy(tally);
        assertThat(copy(price).amount).isEqualTo("1.50");
    }

    static final class Lobby {
        final Map<String, Integer> scores = new HashMap<>();
        final transient Set<String> names = scores.keySet();
        final transient Consumer<String> leave = scores::remove;
    }

    @Test
    void aViewOrALambdaFromAnInitialiserStillWorksOnItsCollection() {
        Lobby before = new Lobby();
        filled(before.scores);

        Lobby after = copy(before);
        after.leave.accept("an");

        assertThat(after.scores).containsOnlyKeys("zoe", "maxi");
        assertThat(after.names).containsOnly("zoe", "maxi");
    }

    static final class Ladder {
        final Set<String> order = new TreeSet<>(new ByPoints(this));
        final Map<String, Integer> points = new HashMap<>();
    }

    record ByPoints(Ladder ladder) implements Comparator<String> {
        @Override
        public int compare(String a, String b) {
            return ladder.points.getOrDefault(a, 0) - ladder.points.getOrDefault(b, 0);
        }
    }

    @Test
    void aSortedSetWaitsForTheFieldThatOrdersIt() {
        Ladder ladder = new Ladder();
        ladder.order.addAll(filled(ladder.points).keySet());

        assertThat(copy(ladder).order).containsExactly("an", "zoe", "maxi");
    }

    static final class Counted extends LinkedHashMap<String, Integer> {
        @Override
        public Integer put(String key, Integer value) {
            return super.put("#" + key, value + 1);
        }
    }

    static final class Auction implements AutoCloseable {
        boolean closed;

        @Override
        public void close() {
            closed = true;
        }
    }

    @Test
    void aCollectionsOwnPutDoesNotRunAgainAndAClassWithCloseIsData() {
        Auction auction = new Auction();
        auction.close();

        faithfulCopy(List.of(filled(new Counted()), auction, StandardCharsets.UTF_16));
    }

    static final class Named {
        final String name;
        final transient List<String> seen = new ArrayList<>();

        Named(String name) {
            this.name = name;
        }
    }

    @Test
    void aFinalFieldThatNothingCanSetIsReported() {
        assertThat(copy(List.of(new Named("ann"))).get(0).name).isEqualTo("ann");
        assertThat(reports).singleElement().asString().contains("Named.seen", "constructor with no parameters");
    }

    @Singleton
    static final class Mailer {}

    static final class Uplink implements Closeable {
        Socket socket;

        @Override
        public void close() {}
    }

    static final class Worker extends Thread {}

    static Stream<Object> services() {
        return Stream.of(
                new Mailer(),
                new Uplink(),
                new Worker(),
                Json.mapper(),
                new CompletableFuture<>(),
                Proxy.newProxyInstance(null, new Class<?>[] {Runnable.class}, (proxy, method, arguments) -> null));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("services")
    void aServiceIsLeftOutAndNamed(Object service) {
        assertThat(copy(new ArrayList<>(List.of("before", service, "after")))).containsExactly("before", "after");
        assertThat(reports)
                .singleElement()
                .asString()
                .contains(service.getClass().getName(), "transient");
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
