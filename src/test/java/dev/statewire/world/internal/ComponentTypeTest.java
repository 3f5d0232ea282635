package dev.statewire.world.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.statewire.world.Entity;
import dev.statewire.world.Precision;
import dev.statewire.world.internal.WireValues.Gap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** From a record to its wire values, and back to the same record or to one of another build. */
class ComponentTypeTest {
    enum Suit {
        CLUBS,
        HEARTS
    }

    record Point(@Precision(0.25) float x, double y) {}

    private record Whole(boolean on, byte tiny, short small, int usual, long big, Entity other) {}

    record Texts(String text, Suit suit, List<Suit> suits) {}

    record Line(Point from, Point to, float width, int colour) {}

    private record Box<T>(T content) {}

    record Chain(Chain next, Box<String> box) {}

    record Steps(@Precision(1) double count) {}

    interface Elsewhere {
        record Point() {}
    }

    record ZeroStep(@Precision(0) float x) {}

    record WholeStep(@Precision(1) int x) {}

    private final List<Gap> gaps = new ArrayList<>();

    private static ComponentType type(Class<?> type) {
        return ComponentType.after(List.of(), type);
    }

    private Object readAs(Class<?> type, Record sent) {
        ComponentType theirs = type(sent.getClass());
        return type(type).fromWire(theirs.layout(), theirs.toWire(sent), gaps::add);
    }

    private static Stream<String> fields(Class<?> type) {
        return type(type).layout().fields().stream()
                .map(field -> field.name() + " " + field.kind().wireName());
    }

    @Test
    void aNestedRecordIsFlatUnlessItIsGenericOrHoldsItself() {
        assertThat(fields(Line.class))
                .containsExactly(
                        "from record",
                        "from.x fixed",
                        "from.y double",
                        "to record",
                        "to.x fixed",
                        "to.y double",
                        "width float",
                        "colour int");
        assertThat(fields(Chain.class)).containsExactly("next json", "box json");
        assertThat(Stream.of(Line.class, Whole.class, Texts.class)
                        .map(type -> type(type).hasJson()))
                .containsExactly(false, false, true);
    }

    @Test
    void everyKindComesBackAsItWasSent() {
        List<Record> sent = List.of(
                new Whole(true, Byte.MIN_VALUE, Short.MIN_VALUE, Integer.MIN_VALUE, Long.MAX_VALUE, new Entity(3)),
                new Whole(false, (byte) 0, (short) 0, 0, 0, null),
                new Texts("a\ud83d", Suit.HEARTS, List.of(Suit.CLUBS)),
                new Texts(null, null, null),
                new Line(null, new Point(-1.25f, 0.1), -0f, 1),
                new Chain(new Chain(null, null), new Box<>("x")));

        assertThat(sent)
                .allSatisfy(
                        record -> assertThat(readAs(record.getClass(), record)).isEqualTo(record));
        assertThat(gaps).isEmpty();
    }

    @Test
    void aValueAtItsLimitIsSent() {
        assertThat(type(Steps.class).toWire(new Steps(-0x1p51))).containsExactly(-(1L << 51));
        assertThatIllegalArgumentException().isThrownBy(() -> type(Steps.class).toWire(new Steps(0x1p51 + 1)));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> type(Point.class).toWire(new Point(Float.NaN, 0)))
                .withMessageEndingWith("up to " + 0x1p49 + " in size");
        assertThat((byte[]) type(Texts.class).toWire(new Texts("x".repeat(16 << 20), null, null))[0])
                .hasSize(16 << 20);
    }

    @Test
    void aTypeThatCannotBeAComponentIsRefusedWithTheReason() {
        Map.of(
                        String.class,
                        "must be a record",
                        ZeroStep.class,
                        "step above 0",
                        WholeStep.class,
                        "float or double",
                        Elsewhere.Point.class,
                        "two component types are named Point")
                .forEach((type, reason) -> assertThatIllegalArgumentException()
                        .isThrownBy(() -> Schema.of(List.of(Point.class, type)))
                        .withMessageContaining(reason));
    }

    @Test
    void fieldsAreFoundByNameAndOneThatIsNotSentIsBlank() {
        record Other(long big, String added, int count, boolean on) {}

        assertThat(readAs(Other.class, new Whole(true, (byte) 1, (short) 2, 3, 4, null)))
                .isEqualTo(new Other(4, null, 0, true));
        assertThat(gaps).isEmpty();
    }

    @Test
    void aFieldThatIsTextOnOneSideOnlyIsBlankAndReported() {
        record Sent(int size, String name) {}
        record Other(String size, int name) {}

        assertThat(readAs(Other.class, new Sent(1, "a"))).isEqualTo(new Other(null, 0));
        assertThat(gaps)
                .containsExactly(
                        new Gap("Sent.size has another type on the server", false),
                        new Gap("Sent.name has another type on the server", false));
    }

    @Test
    void aNumberThatAWholeFieldCannotHoldIsReported() {
        record Sent(int wide, double half, double tenth) {}
        record Other(byte wide, int half, float tenth) {}

        assertThat(readAs(Other.class, new Sent(300, 1.5, 0.1))).isEqualTo(new Other((byte) 44, 1, 0.1f));
        assertThat(gaps)
                .containsExactly(
                        new Gap("Other.wide cannot hold 300", false), new Gap("Other.half cannot hold 1.5", false));
    }

    @Test
    void aNewerConstantIsNullOrLeftOutOfItsList() {
        record Sent(String suit, List<String> suits) {}

        assertThat(readAs(Texts.class, new Sent("CUPS", List.of("CUPS", "HEARTS"))))
                .isEqualTo(new Texts(null, null, List.of(Suit.HEARTS)));
        assertThat(gaps)
                .singleElement()
                .matches(Gap::isNewer)
                .extracting(Gap::problem)
                .asString()
                .startsWith("Texts.suits lacks");
    }

    @Test
    void textThatIsNotJsonIsNullAndReported() {
        record Sent(String suits) {}

        assertThat(readAs(Texts.class, new Sent("["))).isEqualTo(new Texts(null, null, null));
        assertThat(gaps).singleElement().extracting(Gap::problem).asString().startsWith("Texts.suits cannot be read");
    }

    @Test
    void aBlendMovesOnlyFractionalFieldsWhoseWayIsFinite() {
        ComponentType line = type(Line.class);
        Point start = new Point(1, 10);

        assertThat(line.blend(new Line(start, start, 2, 0), new Line(new Point(5, 2), null, 6, 100), 0.25))
                .isEqualTo(new Line(new Point(2, 8), start, 3, 0));
        assertThat(line.blend(new Line(null, null, 2, 0), new Line(start, null, Float.POSITIVE_INFINITY, 0), 0.5))
                .isEqualTo(new Line(null, null, 2, 0));
    }

    @Test
    void whatIsMissingTravelsAsTheBlankOfItsKind() {
        assertThat(type(Texts.class).toWire(new Texts(null, null, null))).containsOnlyNulls();
        assertThat(type(Line.class).toWire(new Line(null, null, 0, 0))).containsOnly(0L);
    }
}
