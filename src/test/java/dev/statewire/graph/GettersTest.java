package dev.statewire.graph;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonAnySetter;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Data that no stored field holds, and that Jackson would reach through getters. */
class GettersTest extends RoundTrips {
    static final class Extras {
        private String mName;
        transient String shouted;

        @JsonProperty
        transient int wanted;

        @JsonIgnore
        final Map<String, Object> rest = new TreeMap<>();

        public String getName() {
            return mName;
        }

        public void setName(String name) {
            mName = name;
            shouted = name + "!";
        }

        @JsonAnyGetter
        Map<String, Object> any() {
            return rest;
        }

        @JsonAnySetter
        void put(String key, Object value) {
            rest.put(key, value);
        }
    }

    static final class Flags {
        transient BitSet bits = new BitSet();

        @JsonCreator
        static Flags of(long[] words) {
            Flags flags = new Flags();
            flags.bits = BitSet.valueOf(words);
            return flags;
        }

        @JsonValue
        long[] words() {
            return bits.toLongArray();
        }
    }

    static final class Amount {
        final transient BigDecimal value;

        @JsonCreator
        Amount(@JsonProperty("text") String text) {
            value = new BigDecimal(text);
        }

        public String getText() {
            return value.toPlainString();
        }
    }

    @Test
    void dataThatOnlyJacksonsAnnotationsReachComesBack() {
        Extras extras = new Extras();
        extras.setName("ann");
        extras.put("key", 1L);
        extras.wanted = 2;

        assertThat(copy(extras)).usingRecursiveComparison().isEqualTo(extras);
        assertThat(copy(Flags.of(new long[] {5})).words()).containsExactly(5);
        assertThat(copy(new Amount("1.50")).value).isEqualTo("1.50");
        assertThat(reports).isEmpty();
    }

    static final class Login {
        @JsonIgnore
        private transient String token;

        public String getToken() {
            return token;
        }

        public void setToken(String given) {
            token = given;
        }
    }

    @Test
    void whatJacksonIsToldToIgnoreStaysOffTheDiskThoughItHasAccessors() {
        Login login = new Login();
        login.setToken("hunter2");

        assertThat(Graph.bytesOf(login)).asString(StandardCharsets.ISO_8859_1).doesNotContain("hunter");
    }

    static final class Link {
        private Link next;
        transient boolean wired;

        void setNext(Link given) {
            next = given;
            wired = true;
        }
    }

    static final class Branch {
        private transient List<Branch> twigs = List.of();

        public List<Branch> getTwigs() {
            return new ArrayList<>(twigs);
        }

        public void setTwigs(List<Branch> given) {
            twigs = given;
        }
    }

    @Test
    void accessorsRunAtAnyDepth() {
        Link link = null;
        Branch branch = new Branch();
        for (int n = 0; n < 250; n++) {
            Link before = new Link();
            before.setNext(link);
            link = before;
            Branch below = new Branch();
            below.setTwigs(List.of(branch));
            branch = below;
        }

        assertThat(Stream.iterate(copy(link), Objects::nonNull, each -> each.next)
                        .filter(each -> each.wired)
                        .count())
                .isEqualTo(250);
        assertThat(Stream.iterate(copy(branch), each -> !each.twigs.isEmpty(), each -> each.twigs.get(0))
                        .count())
                .isEqualTo(250);
        assertThat(reports).isEmpty();
    }

    static final class Arrow {
        int length = 3;
        transient int cache;

        public Arrow getReversed() {
            return new Arrow();
        }

        public void setReversed(Arrow reversed) {
            length = -reversed.length;
        }

        public List<Arrow> getHalves() {
            return List.of(new Arrow(), new Arrow());
        }

        public void setHalves(List<Arrow> halves) {
            length = halves.size();
        }
    }

    @Test
    void gettersThatMakeObjectsWithoutEndAreNamedAndFollowedOnce() {
        assertThat(copy(new Arrow()).length).isEqualTo(3);
        assertThat(Set.copyOf(reports))
                .hasSize(2)
                .allMatch(line -> line.contains("Arrow.") && line.contains("@JsonIgnore"));
    }
}
