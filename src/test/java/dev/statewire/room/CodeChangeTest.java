package dev.statewire.room;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.world.Entity;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A room across deploys that change its classes. Each build has a class loader of its own. */
class CodeChangeTest {
    private static final Endpoint<NoMessages, NoMessages> GAME =
            Endpoint.of("game", NoMessages.class, NoMessages.class);

    private static final String FIRST = """
            enum Suit { CLUBS, HEARTS, SPADES }
            interface Effect {}
            record Burn(int damage) implements Effect {}
            record Slow(int ticks) implements Effect {}
            record Spot(int x, int y) {}
            record Pack(List<Effect> effects) { Pack { effects = List.copyOf(effects); } }
            static class Purse {
                int coins;
                String note = "";
                Suit trump;
                Map<Suit, Integer> tricks = new EnumMap<>(Suit.class);
                List<Effect> effects = new ArrayList<>();
                Effect[] slots = {};
                Pack pack;
                List<Spot> spots = List.of();
                public String toString() {
                    return coins + " " + note + " " + trump + tricks + effects + Arrays.toString(slots) + pack + spots;
                }
            }
            record Hp(int points) {}
            record Bell(String text) {}

            static void setUp(Room<?, ?> room, List<String> said) {
                Purse purse = room.state(Purse.class, Purse::new);
                World world = room.world();
                world.declare(Hp.class, Spot.class);
                room.onEvent(Bell.class, bell -> said.add("" + bell));
                room.onCreate(() -> {
                    purse.coins = 7;
                    purse.note = "hi";
                    purse.trump = Suit.HEARTS;
                    purse.tricks.putAll(Map.of(Suit.CLUBS, 1, Suit.HEARTS, 2));
                    purse.effects.addAll(List.of(new Burn(1), new Slow(2), new Burn(3)));
                    purse.slots = new Effect[] {new Burn(4), new Slow(5)};
                    purse.pack = new Pack(List.of(new Burn(6)));
                    purse.spots = List.of(new Spot(1, 2));
                    world.set(world.spawn(new Spot(3, 4)), new Hp(9), Audience.only("ann"));
                    world.spawn(new Hp(1));
                    world.snapshots().take("");
                    room.setTimer("bell", Duration.ofSeconds(10), new Bell("ding"));
                });
                room.onRestore(() -> said.add(purse + " " + world.with(Hp.class).stream().map(e -> world.get(e, Hp.class)).toList()));
            }
            """;

    private static final String ALL_OF_FIRST =
            "7 hi HEARTS{CLUBS=1, HEARTS=2}[Burn[damage=1], Slow[ticks=2], Burn[damage=3]]"
                    + "[Burn[damage=4], Slow[ticks=5]]Pack[effects=[Burn[damage=6]]][Spot[x=1, y=2]] [Hp[points=9], Hp[points=1]]";

    private static final String EMPTY = """
            record Spot(int x, int y) {}
            static void setUp(Room<?, ?> room, List<String> said) {
                room.world().declare(Spot.class);
                room.onRestore(() -> said.add("" + room.world().get(new Entity(1), Spot.class)));
            }
            """;

    @TempDir
    static Path scratch;

    private static final Map<String, Class<?>> BUILDS = new HashMap<>();

    private final Deploys<NoMessages, NoMessages> on = new Deploys<>();
    private final List<String> said = new ArrayList<>();

    @BeforeEach
    void startWithTheFirstBuild() {
        deploy(FIRST);
    }

    @AfterEach
    void close() {
        on.close();
    }

    private void deploy(String members) {
        String entry = "public static BiConsumer<Room<?, ?>, List<String>> SET_UP = Game::setUp;";
        Class<?> build = BUILDS.computeIfAbsent(members, first -> Application.compile(scratch, entry + members));
        said.clear();
        on.log.lines.clear();
        try {
            @SuppressWarnings("unchecked")
            var setUp = (BiConsumer<Room<?, ?>, List<String>>)
                    build.getField("SET_UP").get(null);
            on.deploy(GAME, room -> setUp.accept(room, said));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("SET_UP", e);
        }
    }

    @Test
    void formerNamesCarryEverythingOver() {
        deploy(FIRST.replaceAll("\\bPurse\\b", "Wallet")
                .replace("static class Wallet", "@FormerNames(\"app.Game.Purse\") static class Wallet")
                .replaceAll("\\bHp\\b", "Health")
                .replace("record Health", "@FormerNames({\"Life\", \"Hp\"}) record Health")
                .replaceAll("\\bBell\\b", "Gong")
                .replace(
                        "record Gong(String text)",
                        "@FormerNames(\"Bell\") record Gong(@FormerNames(\"text\") String word)")
                .replaceAll("\\bBurn\\b", "Fire")
                .replace("record Fire", "@FormerNames(\"Burn\") record Fire")
                .replace("CLUBS, HEARTS, SPADES", "SPADES, @FormerNames(\"HEARTS\") CUPS, CLUBS")
                .replace("Suit.HEARTS", "Suit.CUPS")
                .replace("coins", "gold")
                .replace("int gold", "@FormerNames(\"coins\") int gold"));
        on.restart();
        on.sim.run(ofSeconds(11));

        assertThat(said.subList(1, 3))
                .containsExactly(
                        "7 hi CUPS{CUPS=2, CLUBS=1}[Fire[damage=1], Slow[ticks=2], Fire[damage=3]][Fire[damage=4], Slow[ticks=5]]"
                                + "Pack[effects=[Fire[damage=6]]][Spot[x=1, y=2]] [Health[points=9], Health[points=1]]",
                        "Gong[word=ding]");
        assertThat(on.log.lines).isEmpty();
    }

    @Test
    void aFieldMayComeOrChangeItsTypeAndWhatItHoldsMayBeRenamed() {
        deploy("""
                enum Suit { HEARTS, CLUBS }
                interface Effect {}
                record Burn(double damage, Optional<String> source) implements Effect {}
                record Slow(long ticks) implements Effect {}
                record Place(int y, int z, int x) {}
                record Pack(Effect[] effects) {}
                static class Purse {
                    long coins;
                    Optional<String> note;
                    String trump;
                    SortedMap<Suit, Long> tricks;
                    Set<Effect> effects;
                    List<Effect> slots;
                    Pack pack;
                    Set<Place> spots;
                    int level = 3;
                }
                static void setUp(Room<?, ?> room, List<String> said) {
                    Purse p = room.state(Purse.class, Purse::new);
                    said.add(List.of(p.coins, p.note, p.trump, p.tricks.get(Suit.CLUBS) + 1, p.effects.size(), p.slots,
                            p.pack.effects()[0], p.spots, p.level).toString());
                }
                """);

        assertThat(said)
                .containsExactly(
                        "[7, Optional[hi], HEARTS, 2, 3, [Burn[damage=4.0, source=Optional.empty], Slow[ticks=5]],"
                                + " Burn[damage=6.0, source=Optional.empty], [Place[y=2, z=0, x=1]], 3]");
        assertThat(on.log.lines).noneMatch(line -> line.contains("Purse"));
    }

    @Test
    void whatIsUnknownIsReportedAndKeptWhileTheRestRuns() {
        deploy(EMPTY);

        assertThat(said).containsExactly("Spot[x=3, y=4]");
        assertThat(on.log.lines)
                .satisfiesExactly(
                        line -> assertThat(line).contains("component Hp is not declared", "kept", "@FormerNames"),
                        line -> assertThat(line).contains("timer has a app.Game$Bell", "kept", "@FormerNames"),
                        line -> assertThat(line).contains("state app.Game$Purse", "kept", "@FormerNames"));
        assertThat(on.server.counters(GAME).dataProblems()).isEqualTo(3);

        on.sim.run(ofSeconds(20));
        on.crash();
        on.world.despawn(new Entity(2));
        deploy(FIRST);
        on.sim.run(ofSeconds(1));

        assertThat(said).containsExactly(ALL_OF_FIRST.replace(", Hp[points=1]", ""), "Bell[text=ding]");
        assertThat(new String(on.world.snapshots().list().get(0).toBytes(), StandardCharsets.UTF_8))
                .contains("\"Hp\":{\"points\":1}", "\"audiences\":{\"Hp\":{\"allBut\":false,\"members\":[\"ann\"]}}");
    }

    @Test
    void unknownItemsAndFieldsComeBackWithTheCodeThatKnowsThem() {
        deploy(FIRST.replace("record Burn(int damage) implements Effect {}", "")
                .replaceAll("new Burn", "new Slow")
                .replace("HEARTS, SPADES", "SPADES")
                .replace("Suit.HEARTS", "Suit.SPADES")
                .replace("String note = \"\";", "")
                .replace("+ note +", "+")
                .replace("purse.note = \"hi\";", "")
                .replace(
                        "record Hp(int points) {}", "record Hp(int points) { Hp { Objects.checkIndex(points, 5); } }"));

        assertThat(said)
                .containsExactly(
                        "7  null{CLUBS=1}[Slow[ticks=2]][null, Slow[ticks=5]]Pack[effects=[]][Spot[x=1, y=2]] [Hp[points=1]]");
        assertThat(String.join("\n", on.log.lines))
                .contains(
                        "Purse.effects was stored with a app.Game$Burn",
                        "no constant HEARTS",
                        "a field note",
                        "Index 9");

        on.restart();
        deploy(FIRST);

        assertThat(said).containsExactly(ALL_OF_FIRST);
    }

    @Test
    void aValueThatWasSetSinceIsNotReplacedByTheOneThatWasKept() {
        deploy(FIRST.replace("HEARTS, SPADES", "SPADES")
                .replace("Suit.HEARTS", "Suit.SPADES")
                .replace(
                        "room.onRestore(() ->",
                        "room.onRestore(() -> purse.trump = Suit.CLUBS); room.onRestore(() ->"));

        deploy(FIRST);

        assertThat(said).containsExactly(ALL_OF_FIRST.replace("hi HEARTS", "hi CLUBS"));
    }

    @Test
    void whatIsUnknownCanBeDropped() {
        deploy(EMPTY);

        on.room.dropUnknown();
        on.log.lines.clear();
        on.restart();
        assertThat(on.log.lines).isEmpty();
        deploy(FIRST);
        on.sim.run(ofSeconds(20));

        assertThat(said).containsExactly("0  null{}[][]null[] []");
    }

    @Test
    void aComponentOrAHandlerThatIsDeclaredLateStillGetsItsData() {
        deploy("""
                record Hp(int points) {}
                record Bell(String text) {}
                static void setUp(Room<?, ?> room, List<String> said) {
                    room.onRestore(() -> {
                        room.world().declare(Hp.class);
                        room.onEvent(Bell.class, bell -> said.add(bell + " " + room.world().get(new Entity(1), Hp.class)));
                    });
                }
                """);
        on.sim.run(ofSeconds(11));

        assertThat(said).containsExactly("Bell[text=ding] Hp[points=9]");
    }

    @Test
    void aStateThatCannotBeReadStartsAfreshAndIsKeptUnderAnotherName() {
        String refusing = """
                record Purse(int coins) { Purse { Objects.checkIndex(coins, 5); } }
                @FormerNames("Purse (unreadable)") record Rescued(int coins) {}
                static void setUp(Room<?, ?> room, List<String> said) {
                    said.add("" + room.state(Purse.class, () -> new Purse(0)));
                    room.onEvent(String.class, ask -> said.add("" + room.state(Rescued.class, () -> null)));
                }
                """;
        deploy(refusing);
        assertThat(on.log.lines)
                .anyMatch(line -> line.contains("the state app.Game$Purse") && line.contains("Index 7"));

        deploy(refusing);
        on.room.handle().post("ask");
        on.sim.run(ofSeconds(1));

        assertThat(said).containsExactly("Purse[coins=0]", "Rescued[coins=7]");
    }

    @Test
    void aFormerNameThatComesOneDeployLateStillFindsItsValue() {
        String field = FIRST.replace("coins", "gold");
        deploy(field);
        assertThat(said).containsExactly(ALL_OF_FIRST.replace("7 hi", "0 hi"));
        deploy(field.replace("int gold", "@FormerNames(\"coins\") int gold"));
        assertThat(said).containsExactly(ALL_OF_FIRST);

        String state = field.replaceAll("\\bPurse\\b", "Wallet");
        deploy(state);
        assertThat(said.get(0)).startsWith("0  null");
        deploy(state.replace("static class Wallet", "@FormerNames(\"Purse\") static class Wallet"));
        assertThat(said).containsExactly(ALL_OF_FIRST);
    }

    @Test
    void aRenamedFieldThatWasChangedSinceKeepsItsNewValue() {
        String renamed = FIRST.replace("coins", "gold");
        deploy(renamed.replace("room.onRestore(() ->", "room.onRestore(() -> purse.gold = 2); room.onRestore(() ->"));
        deploy(renamed.replace("int gold", "@FormerNames(\"coins\") int gold"));

        assertThat(said).containsExactly(ALL_OF_FIRST.replace("7 hi", "2 hi"));
        assertThat(on.log.lines).singleElement().asString().contains("two names", "coins is kept");
    }

    @Test
    void aStateThatOneDeployCannotReadIsBackAfterARollback() {
        deploy("""
                record Purse(int coins) { Purse { Objects.checkIndex(coins, 5); } }
                static void setUp(Room<?, ?> room, List<String> said) { room.state(Purse.class, () -> new Purse(0)); }
                """);
        deploy(FIRST);

        assertThat(said).containsExactly(ALL_OF_FIRST);
    }

    @Test
    void aValueThatItsNewTypeCannotHoldAndASubclassThatIsGoneAreKeptAndNotBent() {
        String wide = """
                static class Unit { int hp = 1; }
                static class Boss extends Unit { int rage = 2; }
                static class Vault { long big; double half; Unit guard; }
                static void setUp(Room<?, ?> room, List<String> said) {
                    Vault v = room.state(Vault.class, Vault::new);
                    room.onEvent(String.class, fill -> { v.big = 1L << 40 | 5; v.half = 2.5; v.guard = new Boss(); });
                    said.add(v.big + " " + v.half + " " + (v.guard == null ? null : v.guard.getClass().getName()));
                }
                """;
        deploy(wide);
        on.room.handle().post("fill");
        deploy(wide.replace("long big; double half", "int big; int half")
                .replaceAll("static class Boss.*|room.onEvent.*", ""));

        assertThat(said).containsExactly("0 0 null");
        assertThat(String.join("\n", on.log.lines)).contains("Vault.big", "Vault.half", "Vault.guard");
        deploy(wide);
        assertThat(said).containsExactly("1099511627781 2.5 app.Game$Boss");
    }

    @Test
    void aRenamedClassThatOnlyAnInterfaceHoldsIsFoundOnceItIsDeclared() {
        String held = """
                static class Box { Object item; }
                static void setUp(Room<?, ?> room, List<String> said) {
                    Box box = room.state(Box.class, Box::new);
                    said.add("" + box.item);
                    record Gem(int carat) {}
                    room.onEvent(String.class, fill -> box.item = new Gem(3));
                }
                """;
        deploy(held);
        on.room.handle().post("fill");
        String renamed = held.replace("record Gem(int carat) {}", "")
                .replace("new Gem", "new Jewel")
                .replace("Box box =", "@FormerNames(\"app.Game$1Gem\") record Jewel(int carat) {} Box box =");

        deploy(renamed);
        assertThat(said).containsExactly("null");
        deploy(renamed.replace("Box box =", "room.declare(Jewel.class); Box box ="));
        assertThat(said).containsExactly("Jewel[carat=3]");
    }

    @Test
    void unknownFieldsAndItemsCanBeDroppedToo() {
        deploy(FIRST.replace("coins", "gold").replace("Slow", "Chill"));
        on.room.dropUnknown();
        deploy(FIRST);

        assertThat(said.get(0)).startsWith("0 hi").doesNotContain("Slow");
    }

    @Test
    void anUnknownValueOfAMapComesBackUnlessItsKeyWasSetSince() {
        String build = """
                record Gem(int carat) {}
                static class Box { Map<String, Object> items = new TreeMap<>(); }
                static void setUp(Room<?, ?> room, List<String> said) {
                    Box box = room.state(Box.class, Box::new);
                    said.add("" + box.items);
                    room.onEvent(String.class, key -> box.items.put(key, new Gem(1)));
                }
                """;
        deploy(build);
        on.room.handle().post("a");
        on.room.handle().post("b");
        deploy(build.replace("record Gem(int carat) {}", "").replace("new Gem(1)", "2"));
        on.room.handle().post("b");
        deploy(build);

        assertThat(said).containsExactly("{a=Gem[carat=1], b=2}");
    }
}
