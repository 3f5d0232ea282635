package dev.statewire.client;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.LogLines;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.internal.Json;
import dev.statewire.room.RoomType;
import dev.statewire.testkit.Simulation;
import dev.statewire.world.Entity;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What the JVM client makes of components that its classes do not quite fit. */
@SuppressWarnings("SameNameButDifferent") // Two builds of the same classes.
class ComponentsTest {
    record Spot(int x, int y) {}

    record Name(String first, String last) {}

    record Threat(Map<Entity, Integer> by, Map<Spot, String> at, Map<Name, Spot> homes) {}

    interface Open {}

    record Curse() implements Open {}

    record Cursed(int level, Open by) {}

    static final class Newer {
        enum Buff {
            FAST,
            SLOW
        }

        sealed interface Order {}

        record Hold() implements Order {}

        record Flee(int speed) implements Order {}

        record Unit(int hp, List<Buff> buffs, Map<Buff, Integer> left, List<Order> orders) {}

        record Level(int number) {}

        record Bank(long coins, String rank, Map<Newer.Tile, Integer> owned) {}

        record Tile(int x, int floor) {}
    }

    static final class Older {
        enum Buff {
            FAST
        }

        sealed interface Order {}

        record Hold() implements Order {}

        record Unit(int hp, List<Buff> buffs, Map<Buff, Integer> left, List<Order> orders) {
            Unit {
                buffs = List.copyOf(buffs);
            }
        }

        record Bank(int coins, int rank, Map<Older.Tile, Integer> owned) {}

        record Tile(int x) {}

        record Level(int number) {
            Level {
                Objects.checkIndex(number, 9);
            }
        }
    }

    private static final Endpoint<NoMessages, NoMessages> GAME =
            Endpoint.of("game", NoMessages.class, NoMessages.class).withComponents(Threat.class, Cursed.class);

    private final Simulation sim = new Simulation(1);
    private final List<String> unread = new ArrayList<>();
    private Replica replica;

    private ReplicaEntity replicate(Record component) {
        try (LogLines log = new LogLines()) {
            sim.server(RoomType.of(
                    GAME.withComponents(Newer.Unit.class, Newer.Level.class, Newer.Bank.class),
                    room -> room.onJoin(member -> room.world().set(member.entity(), component))));
            Client<?, ?> client = sim.client(GAME.withComponents(Older.Unit.class, Older.Level.class, Older.Bank.class))
                    .room("r")
                    .build();
            client.onUndecodable(part -> unread.add(part.problem()));
            sim.await("the join", client.connect());
            sim.run(ofSeconds(1));
            replica = client.world();
            return replica.self().orElseThrow();
        }
    }

    private Optional<String> check() {
        return sim.await("the check", replica.check());
    }

    @Test
    void entitiesAndRecordsAreKeys() {
        Threat threat = new Threat(
                Map.of(new Entity(4), 3),
                Map.of(new Spot(1, -2), "here"),
                Map.of(new Name("a, last=b", "null"), new Spot(0, 0), new Name("Ann", null), new Spot(1, 1)));

        assertThat(replicate(threat).get(Threat.class)).isEqualTo(threat);
        assertThat(unread).isEmpty();
        assertThat(new String(Json.bytes(new Threat(threat.by(), threat.at(), null)), StandardCharsets.UTF_8))
                .as("browsers get the keys that they always did")
                .contains("{\"4\":3}", "{\"Spot[x=1, y=-2]\":\"here\"}");
    }

    @Test
    void aConstantOrAVariantOfANewerServerIsLeftOut() {
        ReplicaEntity self = replicate(new Newer.Unit(
                5,
                List.of(Newer.Buff.SLOW, Newer.Buff.FAST, Newer.Buff.SLOW),
                Map.of(Newer.Buff.SLOW, 1, Newer.Buff.FAST, 2),
                List.of(new Newer.Flee(1), new Newer.Hold())));

        assertThat(self.get(Older.Unit.class))
                .isEqualTo(new Older.Unit(
                        5, List.of(Older.Buff.FAST), Map.of(Older.Buff.FAST, 2), List.of(new Older.Hold())));
        assertThat(String.join("\n", unread)).contains("Unit.buffs", "Unit.left", "Unit.orders");
        assertThat(check()).isEmpty();
    }

    @Test
    void aFieldThatCannotBeReadIsNullAndTheCheckNamesIt() {
        assertThat(replicate(new Cursed(2, new Curse())).get(Cursed.class)).isEqualTo(new Cursed(2, null));
        assertThat(check().orElseThrow()).startsWith("Cursed of entity #1: Cursed.by cannot be read");
    }

    @Test
    void aComponentThatItsConstructorRefusesIsNamedByTheCheck() {
        assertThat(replicate(new Newer.Level(10)).find(Older.Level.class)).isEmpty();
        assertThat(unread).singleElement().asString().contains("not a valid Level");
        assertThat(check().orElseThrow()).startsWith("Level of entity #1: not a valid Level: Index 10");
    }

    @Test
    void aKeyMayGainAFieldButAFieldWithAnotherTypeIsNamed() {
        ReplicaEntity self = replicate(new Newer.Bank(1L << 40, "gold", Map.of(new Newer.Tile(1, 2), 3)));

        assertThat(self.get(Older.Bank.class).owned()).isEqualTo(Map.of(new Older.Tile(1), 3));
        assertThat(String.join("\n", unread)).contains("Bank.coins cannot hold", "Bank.rank has another type");
        assertThat(check()).isPresent();
    }

    @Test
    void anyNumberOfNewerItemsCostsNoOlderOne() {
        List<Newer.Order> orders = new ArrayList<>(List.of(new Newer.Hold()));
        IntStream.range(0, 1000).forEach(speed -> orders.add(new Newer.Flee(speed)));

        ReplicaEntity self = replicate(new Newer.Unit(5, List.of(), Map.of(), orders));

        assertThat(self.get(Older.Unit.class).orders()).containsExactly(new Older.Hold());
    }
}
