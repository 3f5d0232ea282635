package dev.statewire.graph;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

/** Classes that were written for format 1, and leave it to Jackson's calls to bring some of their fields back. */
class JacksonClassesTest extends RoundTrips {
    interface Owner {}

    static final class Item {
        @JsonIgnore
        Owner owner;
    }

    static final class Bag implements Owner {
        private List<Item> items = new ArrayList<>();

        void setItems(List<Item> given) {
            items = given;
            given.forEach(item -> item.owner = this);
        }
    }

    static final class Pile implements Owner {
        final List<Item> items;

        @JsonCreator
        Pile(@JsonProperty("items") List<Item> items) {
            this.items = items;
            items.forEach(item -> item.owner = this);
        }
    }

    @Test
    void anOwnerGivesItselfToItsItemsAgain() {
        Bag bag = new Bag();
        bag.setItems(List.of(new Item()));

        Bag bagAgain = copy(bag);
        Pile pile = copy(new Pile(List.of(new Item())));

        assertThat(bagAgain.items.get(0).owner).isSameAs(bagAgain);
        assertThat(pile.items.get(0).owner).isSameAs(pile);
    }

    static final class Dealer {
        final Random random = new Random(1);
        List<Twin> cards = List.of();

        void setCards(List<Twin> given) {
            cards = new ArrayList<>(given);
            Collections.shuffle(cards, random);
        }
    }

    @Test
    void noOtherOwnersSetterRuns() {
        Dealer dealer = new Dealer();
        dealer.setCards(List.of(new Twin(1), new Twin(2), new Twin(3)));

        assertThat(copy(dealer).random.nextLong()).isEqualTo(dealer.random.nextLong());
    }

    static final class Deck {
        static final List<String> NONE = new ArrayList<>();

        final List<String> cards;
        final List<String> left;
        List<String> tags = NONE;
        transient int cache;

        @JsonCreator
        Deck(@JsonProperty("cards") List<String> cards) {
            this(cards, cards);
        }

        Deck(List<String> cards, List<String> left) {
            this.cards = cards;
            this.left = left;
        }
    }

    @Test
    void collectionsThatACreatorSharesStayApart() {
        Deck deck = new Deck(new ArrayList<>(List.of("ace")), new ArrayList<>(List.of("ace")));
        deck.tags = new ArrayList<>(List.of("red"));

        Deck copy = faithfulCopy(deck);

        assertThat(copy.left).isNotSameAs(copy.cards);
        assertThat(Deck.NONE).isEmpty();
    }

    @Test
    void aTableOfSuchObjectsKeepsItsOrder() {
        Map<Integer, Twin> onceLarger = new HashMap<>(128);
        List.of(3, 17, 34, 80).forEach(key -> onceLarger.put(key, new Twin(key)));

        assertThat(copy(onceLarger).keySet()).containsExactly(3, 17, 34, 80);
    }

    static final class Shop {
        int coins;
        final List<String> goods;
        private String motto = "";
        final transient List<String> shown;
        final transient Runnable sell = () -> coins++;
        transient String sign;

        Shop() {
            this(0, List.of());
        }

        @JsonCreator
        Shop(@JsonProperty("coins") int coins, @JsonProperty("goods") List<String> goods) {
            this.coins = coins;
            this.goods = new ArrayList<>(goods);
            this.shown = Collections.unmodifiableList(this.goods);
        }

        void setMotto(String given) {
            if (!given.equals(motto)) {
                motto = given;
                sign = given + "!";
            }
        }
    }

    @Test
    void whatACreatorHasMadeWorksOnTheObjectThatComesBack() {
        Shop before = new Shop(5, List.of("axe"));
        before.setMotto("buy");

        Shop after = copy(before);
        after.sell.run();
        after.goods.add("bow");

        assertThat(after.coins).isEqualTo(6);
        assertThat(after.shown).containsExactly("axe", "bow");
        assertThat(after.sign).isEqualTo("buy!");
    }

    @Test
    void aCollectionThatIsHeldElsewhereTooIsNotReplacedByACopy() {
        Shop shop = new Shop(5, List.of("axe"));

        List<Object> both = copy(List.of(shop, shop.goods));

        assertThat(((Shop) both.get(0)).goods).isSameAs(both.get(1));
    }

    static final class Twin {
        final int number;
        final transient int doubled;
        Twin other;

        @JsonCreator
        Twin(@JsonProperty("number") int number) {
            this.number = number;
            this.doubled = 2 * number;
        }
    }

    @Test
    void aCreatorLeavesACycleClosed() {
        Twin first = new Twin(1);
        first.other = new Twin(2);
        first.other.other = first;

        Twin copy = faithfulCopy(first);

        assertThat(copy.other.other).isSameAs(copy);
        assertThat(List.of(copy.doubled, copy.other.doubled)).containsExactly(2, 4);
    }

    static final class Level {
        static final Level LOWEST = new Level(0);

        int rank;
        int visits;
        transient String label = "lowest";

        @JsonCreator
        static Level of(@JsonProperty("rank") int rank) {
            return LOWEST;
        }

        Level(int visits) {
            this.visits = visits;
        }
    }

    @Test
    void aConstantThatAFactoryGivesIsLeftAlone() {
        Level copy = copy(new Level(3));

        assertThat(copy.visits).isEqualTo(3);
        assertThat(copy.label).isEqualTo("lowest");
        assertThat(Level.LOWEST.visits).isZero();
    }

    @SuppressWarnings("JavaUtilDate")
    static final class Board {
        final int[] cells = new int[3];
        final int[] moves = new int[1];
        final BitSet odd = new BitSet();
        final StringBuilder log = new StringBuilder();
        final Date last = new Date(0);
        final AtomicBoolean white = new AtomicBoolean();
        final AtomicInteger small = new AtomicInteger();
        final AtomicLong large = new AtomicLong();
        transient int sum;

        void setCells(int[] given) {
            Arrays.fill(cells, 0);
            System.arraycopy(given, 0, cells, 0, given.length);
            sum = Arrays.stream(cells).sum();
            odd.flip(moves[0]++);
            log.append("set");
            last.setTime(last.getTime() + 1);
            white.set(!white.get());
            large.addAndGet(small.incrementAndGet());
        }
    }

    @Test
    void whatASetterDoesToArraysAndCountersIsUndone() {
        Board board = new Board();
        board.setCells(new int[] {1, 2, 3});

        Board copy = copy(board);

        assertThat(copy).usingRecursiveComparison().ignoringFields("log").isEqualTo(board);
        assertThat(copy.log).hasToString("set");
    }

    static final class Diary {
        final List<String> entries = new ArrayList<>();
        final Map<String, Integer> days = new HashMap<>();
        String mood = "";
        transient int cache;

        void setMood(String given) {
            mood = given;
            entries.add(given);
            days.put("day " + days.size(), 1);
        }
    }

    @Test
    void soIsWhatItAddsToCollections() {
        Diary diary = new Diary();
        diary.setMood("fine");

        assertThat(faithfulCopy(diary).entries).containsExactly("fine");
    }
}
