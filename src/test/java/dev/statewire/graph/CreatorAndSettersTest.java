package dev.statewire.graph;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import java.io.Externalizable;
import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** Classes whose constructors, setters or serialization have a part in bringing them back. */
class CreatorAndSettersTest extends RoundTrips {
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

    static final class Span {
        final int from;
        final int to;
        final transient int length;

        @JsonCreator
        Span(@JsonProperty("to") int to, @JsonProperty("from") int from) {
            if (to < from) {
                throw new IllegalArgumentException("backwards");
            }
            this.from = from;
            this.to = to;
            this.length = to - from;
        }

        Span(int only) {
            from = only;
            to = 0;
            length = -only;
        }
    }

    static final class Word {
        final String text;
        final transient int letters;

        private Word(String text) {
            this.text = text;
            this.letters = text.length();
        }

        @JsonValue
        String text() {
            return text;
        }

        static Word valueOf(String text) {
            return new Word(text + " is not the creator");
        }

        @JsonCreator
        static Word parse(String text) {
            return new Word(text);
        }
    }

    @Test
    void aCreatorGetsEachFieldInItsPlace() {
        assertThat(copy(new Span(7, 3)).length).isEqualTo(4);
        assertThat(copy(Word.parse("four")).letters).isEqualTo(4);
        assertThat(reports).isEmpty();
    }

    @Test
    void whatACreatorRefusesStillComesBack() {
        assertThat(copy(new Span(5)).from).isEqualTo(5);
        assertThat(reports).singleElement().asString().contains("Span.length was not stored");
    }

    static final class Hooks {
        final List<Object> steps = new ArrayList<>();
        Runnable reset = steps::clear;
        int round = 1;
    }

    static final class Script {
        final List<Runnable> steps = new ArrayList<>();
        final Map<String, Integer> counts = new HashMap<>();

        Script() {
            steps.add(() -> counts.merge("runs", 1, Integer::sum));
        }
    }

    @Test
    void aLambdaThatWasLeftOutIsTheInitialisersAndWorksOnWhatCameBack() {
        Hooks before = new Hooks();
        before.steps.add("stored");
        before.round = 0;
        Script script = new Script();
        script.steps.get(0).run();

        Hooks after = copy(before);
        Script again = copy(script);

        assertThat(after.steps).containsExactly("stored");
        assertThat(after.round).isZero();
        after.reset.run();
        assertThat(after.steps).isEmpty();
        again.steps.forEach(Runnable::run);
        assertThat(again.counts).containsExactly(Map.entry("runs", 2));
    }

    static final class Match {
        int goals;
        final transient Runnable score = () -> goals++;

        Match(int goals) {
            this.goals = goals;
        }
    }

    @Test
    void aRootWithNoPlainConstructorIsTheObjectThatItsSupplierMakes() {
        Graph graph = Graph.of(new Match(3), "it", reports::add, UnaryOperator.identity());

        Match match = new Binder(reports::add)
                .bind(graph.roots().get(0), Match.class, "it", () -> new Match(0))
                .orElseThrow();
        match.score.run();

        assertThat(match.goals).isEqualTo(4);
        assertThat(reports).isEmpty();
    }

    public static final class External implements Externalizable {
        transient int hidden;

        @Override
        public void writeExternal(ObjectOutput out) throws IOException {
            out.writeInt(hidden);
        }

        @Override
        public void readExternal(ObjectInput in) throws IOException {
            hidden = in.readInt();
        }
    }

    static final class Replaced implements Serializable {
        transient int hidden;

        record Proxy(int hidden) implements Serializable {
            private Object readResolve() {
                Replaced made = new Replaced();
                made.hidden = hidden;
                return made;
            }
        }

        private Object writeReplace() {
            return new Proxy(hidden);
        }
    }

    @Test
    void aClassThatWritesItsTransientFieldsByHandGetsThemBack() {
        External external = new External();
        external.hidden = 3;
        Replaced replaced = new Replaced();
        replaced.hidden = 4;

        assertThat(copy(external).hidden).isEqualTo(3);
        assertThat(copy(replaced).hidden).isEqualTo(4);
    }

    static final class Cached implements Serializable {
        int value;
        transient List<String> cache = new ArrayList<>();
    }

    static final class Guarded implements Serializable {
        static transient boolean[] asCoverageToolsAdd;

        int value;

        @SuppressWarnings("UnusedVariable")
        private void writeObject(ObjectOutputStream out) throws IOException {
            throw new IOException("not by Java's serialization");
        }
    }

    @Test
    void otherSerializableClassesGoByTheirFields() {
        Guarded guarded = new Guarded();
        guarded.value = 2;

        assertThat(copy(new Cached()).cache).isEmpty();
        assertThat(faithfulCopy(guarded).value).isEqualTo(2);
    }
}
