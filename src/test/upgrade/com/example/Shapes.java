package com.example;

import static java.util.Map.entry;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.statewire.world.Entity;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntUnaryOperator;

/** A room's state, in the shapes that the release can store. */
final class Shapes implements Topic {
    enum Suit {
        HEARTS,
        SPADES
    }

    sealed interface Item {}

    record Sword(int damage) implements Item {}

    record Potion(String colour, Duration lasts) implements Item {}

    record Score(long points, double ratio, Entity holder) {}

    /** Its property is not named as its field is. */
    static final class Bean {
        private int storedRank;

        public int getRank() {
            return storedRank;
        }

        public void setRank(int rank) {
            storedRank = rank;
        }
    }

    public int coins;
    public String text = "";
    public int[] numbers = {};
    public Optional<String> motto = Optional.empty();
    public Bean bean = new Bean();
    public Score score = new Score(1L << 60, 1, new Entity(1));
    public List<Item> items = new ArrayList<>();
    public Item held = new Sword(0);
    public TreeSet<String> tags = new TreeSet<>();
    public Map<String, List<Score>> byName = new LinkedHashMap<>();
    public Map<Integer, Suit> byNumber = new TreeMap<>();
    public Map<Suit, Integer> bySuit = new LinkedHashMap<>();
    public Instant instant = Instant.EPOCH;
    public LocalDate date = LocalDate.of(2024, 2, 28);
    public Duration duration = Duration.ZERO;

    @JsonProperty("other_name")
    private int renamed;

    @JsonIgnore
    public List<String> cache = new ArrayList<>(List.of("as initialised"));

    // The release does not store these two, so each restored state has them from its initialisers.
    private final IntUnaryOperator doubled = number -> 2 * number;
    private final ExecutorService executor = Executors.newSingleThreadExecutor();

    @Override
    public void grow(int round) {
        coins += 7;
        text += "né \"😀\" " + round;
        numbers = Arrays.copyOf(numbers, numbers.length + 1);
        numbers[numbers.length - 1] = -round;
        motto = Optional.of(motto.orElse("") + round);
        bean.setRank(bean.getRank() + 3);
        score = new Score(
                score.points() + 1, score.ratio() / 3, new Entity(score.holder().id() + 1));
        items.addAll(List.of(held, new Potion("red", Duration.ofMillis(round))));
        held = new Sword(round);
        tags.add("tag " + (9 - round));
        byName.put("z" + round, List.of(score));
        byName.put("a" + round, List.of());
        byNumber.put(round, Suit.SPADES);
        bySuit.merge(Suit.HEARTS, 1, Integer::sum);
        instant = instant.plusSeconds(1_700_000_000).plusNanos(1);
        date = date.plusDays(1);
        duration = duration.plusNanos(1_500_000_001);
        renamed += 5;
        cache.add("round " + round);
    }

    @Override
    public Map<String, String> describe() {
        return Map.ofEntries(
                entry("a public field", "" + coins),
                entry("text", text),
                entry("an array", Arrays.toString(numbers)),
                entry("an optional", motto.toString()),
                entry("a getter and a setter", "" + bean.getRank()),
                entry("a record", score.toString()),
                entry("a list of a sealed interface", items.toString()),
                entry("a sealed interface", held.toString()),
                entry("a sorted set", tags.toString()),
                entry("a map by text", byName.toString()),
                // Looked up, since a key that came back as text would print the same.
                entry("a map by number", byNumber + " " + byNumber.get(1)),
                entry("a map by enum", bySuit + " " + bySuit.get(Suit.HEARTS)),
                entry("an instant", instant.toString()),
                entry("a date", date.toString()),
                entry("a duration", duration.toString()),
                entry("a field with @JsonProperty", "" + renamed));
    }

    /** What a restore must take from the initialisers. */
    Map<String, String> describeUnstored() {
        return Map.of(
                "ignored", cache.toString(),
                "lambda", "" + doubled.applyAsInt(21),
                "executor",
                        CompletableFuture.supplyAsync(() -> "runs", executor).join());
    }
}
