package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Down;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Refusal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which room a client gets, and how long a room stays. */
class FindingARoomTest {
    private final Machine on = new Machine();
    private final Map<String, Room<Up, Down>> rooms = new HashMap<>();
    private final List<String> events = new ArrayList<>();
    private Duration keepEmpty = Duration.ZERO;
    private boolean createOnJoin = true;
    private boolean durable = true;
    private Consumer<Room<Up, Down>> extra = room -> {};

    private final RoomType<Up, Down> pairs = new RoomType<>() {
        @Override
        public Endpoint<Up, Down> endpoint() {
            return GAME;
        }

        @Override
        public void setUp(Room<Up, Down> room) {
            rooms.put(room.name(), room);
            room.onClose(() -> events.add("closed"));
            extra.accept(room);
        }

        @Override
        public int seats() {
            return 2;
        }

        @Override
        public Duration keepEmpty() {
            return keepEmpty;
        }

        @Override
        public boolean createOnJoin() {
            return createOnJoin;
        }

        @Override
        public boolean durable() {
            return durable;
        }
    };

    @AfterEach
    void close() {
        on.close();
    }

    private String anyRoomFor(String name) {
        return on.sim.connect(on.client(GAME, name)).room().orElseThrow();
    }

    @Test
    void aRoomThatSomeoneNamedIsNeverHandedOut() {
        on.start(pairs);
        on.join(GAME, "ann");
        assertThat(anyRoomFor("bob")).isNotEqualTo("r");
        anyRoomFor("cy");
        on.restart();
        assertThat(anyRoomFor("dee")).isNotEqualTo("r");
    }

    @ParameterizedTest(name = "restarted: {0}")
    @ValueSource(booleans = {false, true})
    void aRoomThatIsNotOpenIsPassedOverUntilItOpens(boolean restarted) {
        on.start(pairs);
        String first = anyRoomFor("ann");
        rooms.get(first).setOpen(false);
        if (restarted) {
            on.restart();
        }
        assertThat(anyRoomFor("bob")).isNotEqualTo(first).isEqualTo(anyRoomFor("cy"));

        rooms.get(first).setOpen(true);
        assertThat(anyRoomFor("dee")).isEqualTo(first);
    }

    @Test
    void aSeatThatIsGivenUpGoesToTheNextClient() {
        on.start(pairs);
        String first = anyRoomFor("ann");
        Client<Up, Down> bob = on.sim.connect(on.client(GAME, "bob"));
        bob.close();
        on.settle();

        assertThat(anyRoomFor("cy")).isEqualTo(first);
        assertThat(anyRoomFor("bob")).isNotEqualTo(first);
    }

    @Test
    void aFullRoomRefusesAllButItsOwnMembers() {
        on.start(pairs);
        on.join(GAME, "ann");
        on.join(GAME, "bob");

        assertThat(on.refusalOf(on.client(GAME, "cy").room("r"))).isEqualTo(Code.FULL.because("all 2 seats are taken"));
        on.join(GAME, "ann");
        assertThat(on.refusalOf(on.client(GAME, "cy").room("r")).code()).isEqualTo(Code.FULL);
        assertThat(rooms.get("r").members()).extracting(Member::id).containsExactly("bob", "ann");
    }

    @ParameterizedTest(name = "by the type: {0}")
    @ValueSource(booleans = {false, true})
    void aJoinCanBeKeptFromMakingARoom(boolean byType) {
        createOnJoin = !byType;
        on.start(pairs);

        assertThat(on.refusalOf(on.client(GAME, "ann").create(byType).room("r")))
                .isEqualTo(Code.NO_ROOM.because("there is no room \"game/r\""));
        assertThat(on.refusalOf(on.client(GAME, "ann").create(byType)).code()).isEqualTo(Code.NO_ROOM);
        assertThat(rooms).isEmpty();

        on.open(GAME);
        assertThat(on.sim
                        .connect(on.client(GAME, "ann").create(byType).room("r"))
                        .room())
                .contains("r");
    }

    @Test
    void aClientWhoseJoinClosesTheRoomGetsTheNextOfItsName() {
        extra = room -> room.onLeave((member, why) -> room.close("someone left"));
        on.start(pairs);
        on.join(GAME, "ann");
        Room<Up, Down> first = rooms.get("r");
        on.join(GAME, "ann");

        assertThat(events).containsExactly("closed");
        assertThat(first.members()).isEmpty();
        assertThat(rooms.get("r").members()).hasSize(1);
    }

    @Test
    void anEmptyRoomIsKeptForItsTimeFromTheLastLeave() {
        keepEmpty = ofSeconds(20);
        on.start(pairs);
        for (String name : List.of("ann", "bob")) {
            on.join(GAME, name).close();
            on.sim.run(ofSeconds(19));
            assertThat(events).isEmpty();
        }
        on.sim.run(ofSeconds(2));

        assertThat(events).containsExactly("closed");
        assertThat(on.disk).isEmpty();
    }

    @Test
    void aRoomThatComesBackEmptyIsKeptForItsTimeAndThenEnds() {
        keepEmpty = ofSeconds(20);
        on.start(pairs);
        on.join(GAME, "ann").close();
        on.settle();
        on.restart();

        on.sim.run(ofSeconds(18));
        assertThat(events).isEmpty();
        on.sim.run(ofSeconds(2));
        assertThat(events).containsExactly("closed");
    }

    @Test
    void afterACrashAnEmptyRoomWaitsOutTheResumeWindow() {
        keepEmpty = ofSeconds(20);
        on.start(pairs);
        on.join(GAME, "ann").close();
        on.sim.run(ofSeconds(3));
        on.crash();

        on.sim.run(ofSeconds(58));
        assertThat(events).isEmpty();
        on.sim.run(ofSeconds(2));
        assertThat(events).containsExactly("closed");
    }

    @Test
    void aRoomThatIsNotDurableIsNeverWrittenAndEndsWithItsServer() {
        durable = false;
        on.start(pairs);
        List<Code> lost = new ArrayList<>();
        on.join(GAME, "ann").onSessionLost(why -> lost.add(why.code()));
        on.sim.run(ofSeconds(3));
        assertThat(on.disk).isEmpty();
        assertThat(on.server.isDurable(new Address("game", "r"))).isFalse();

        on.restart();
        assertThat(events).containsExactly("closed");
        assertThat(lost).containsExactly(Code.STOPPED);
    }

    @ParameterizedTest(name = "in set-up: {0}, by a fault: {1}")
    @CsvSource({"true, true, the room could not be set up", "true, false, no such map", "false, false, no such map"})
    void aRoomThatCannotBeMadeRefusesItsClientAndLeavesNothing(boolean inSetUp, boolean fault, String reason) {
        Runnable refuse = () -> {
            throw fault ? new IllegalStateException("no such map") : new Refusal("no such map");
        };
        extra = inSetUp ? room -> refuse.run() : room -> room.onCreate(refuse);
        on.start(pairs);

        assertThat(on.refusalOf(on.client(GAME, "ann").room("r"))).isEqualTo(Code.REFUSED.because(reason));
        assertThat(on.server.rooms()).isEmpty();
        assertThat(on.disk).isEmpty();
        assertThat(on.log.lines).hasSize(fault ? 1 : 0);
    }
}
