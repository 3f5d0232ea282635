package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Description;
import dev.statewire.Game.Down;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.store.MemoryStorage;
import dev.statewire.world.Entity;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** How much is written, and how often. */
class CommitCostTest {
    enum Team {
        RED,
        BLUE
    }

    record Score(int points) {}

    static final class Player {
        String name;
        Team team;
        int points;
        final List<String> items = new ArrayList<>();
    }

    record Players(Map<String, Player> byName) {}

    private final Machine on = new Machine();
    private Room<Up, Down> room;

    @AfterEach
    void close() {
        on.close();
    }

    private Map<String, Player> players() {
        return room.state(Players.class, () -> new Players(new HashMap<>())).byName();
    }

    private void addPlayer(int number) {
        Player player = new Player();
        player.name = "player" + number;
        player.team = Team.values()[number % 2];
        players().put(player.name, player);
    }

    private Client<Up, Down> serve(int size, IntConsumer change) {
        on.start(RoomType.of(GAME, made -> {
            room = made;
            made.world().declare(Score.class);
            made.onEvent(Score.class, rung -> {});
            made.onCreate(() -> IntStream.range(0, size).forEach(i -> {
                made.world().spawn(new Score(i));
                made.setTimer("timer" + i, ofHours(1), new Score(i));
                addPlayer(i);
            }));
            made.answer(Twice.class, (from, twice) -> {
                change.accept(twice.n());
                return 0;
            });
        }));
        return on.join(GAME, "ann");
    }

    private void ask(Client<Up, Down> client, int n) {
        on.sim.await("the answer", client.request(new Twice(n)).answer());
    }

    @Test
    void aCommitsSizeFollowsTheChangeInARoomOfThousandsOfEntitiesTimersAndPlayers() {
        Client<Up, Down> ann = serve(5_000, n -> {
            room.world().set(new Entity(1 + n), new Score(-n));
            room.setTimer("timer" + n, ofHours(2), new Score(-n));
            players().get("player" + n).points = 1000 * n;
            players().get("player" + (4_000 - n)).items.add("sword");
            addPlayer(5_000 + n);
        });
        assertThat(on.writtenBytes).isGreaterThan(300_000);

        for (int n = 1; n <= 20; n++) {
            long before = on.writtenBytes;
            ask(ann, n);
            assertThat(on.writtenBytes - before).isLessThan(1_000);
        }

        String before = Description.of(new TreeMap<>(players()));
        on.crash();
        assertThat(Description.of(new TreeMap<>(players()))).isEqualTo(before);
        assertThat(room.runtime.data().timers().dataOf("timer20")).contains(new Score(-20));
    }

    @Test
    void whatIsStoredDoesNotGrowWithARoomsAge() {
        Client<Up, Down> ann = serve(1, n -> room.world().set(new Entity(1), new Score(n)));
        int most = 0;
        for (int n = 0; n < 5_000; n++) {
            ask(ann, n);
            most = Math.max(most, n % 50 > 0 ? 0 : stored().toBytes().length);
        }
        assertThat(on.writtenBytes).isGreaterThan(4L * most);
        assertThat(most).isLessThan(150_000);

        on.sim.run(ofSeconds(61));
        assertThat(stored().commits()).hasSizeLessThan(3);
    }

    private MemoryStorage.Room stored() {
        return on.disk.values().iterator().next();
    }

    @Test
    void oneWriteTakesAllThatWaitsFromAllRoomsWithNoTimer() {
        on.start(RoomType.of(GAME, made -> made.answer(Twice.class, (from, twice) -> 0)));
        List<Client<Up, Down>> clients = IntStream.range(0, 40)
                .mapToObj(i -> on.sim.connect(on.client(GAME, "client" + i).room("r" + i % 10)))
                .toList();
        on.sim.run(ofSeconds(5));
        long writes = on.writes;
        Duration before = on.sim.now();

        clients.stream()
                .map(client -> client.request(new Twice(1)))
                .toList()
                .forEach(call -> on.sim.await("the answer", call.answer()));

        assertThat(on.writes - writes).isOne();
        assertThat(on.sim.now().minus(before)).isEqualTo(on.diskTime.get());
    }
}
