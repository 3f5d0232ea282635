package dev.statewire.testkit;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.LogLines;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.room.Member;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import dev.statewire.world.Entity;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The kit finds what a restart or a client would lose, though the test has neither. */
class DataCheckTest {
    record Hand(List<String> cards) {}

    interface Effect {}

    record Burn(int damage) implements Effect {}

    record Cursed(List<Effect> effects) {}

    static class Item {
        public int weight;
    }

    static final class Sword extends Item {}

    static final class Coin {
        int worth = 1;
    }

    record Bag(Item item, Coin coin) {}

    record Doubled(int value) {
        Doubled {
            value *= 2;
        }
    }

    static final class Lobby {
        Member<?, ?> host;
    }

    private static final Endpoint<NoMessages, NoMessages> GAME =
            Endpoint.of("game", NoMessages.class, NoMessages.class).withComponents(Hand.class, Cursed.class, Bag.class);

    private final Simulation sim = new Simulation(1);
    private final LogLines log = new LogLines();
    private Room<NoMessages, NoMessages> room;

    @BeforeEach
    void join() {
        sim.server(RoomType.of(GAME, made -> room = made));
        sim.connect(sim.client(GAME).room("r"));
    }

    @AfterEach
    void closeLog() {
        log.close();
    }

    @Test
    void soundDataDrawsNoWord() {
        room.world().spawn(new Hand(new ArrayList<>(List.of("ace"))), new Bag(new Item(), null));
        room.state(Cursed.class, () -> new Cursed(List.of(new Burn(1))));

        assertThat(sim.problems()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aListThatIsChangedInsideAComponentIsLogged(boolean setAgain) {
        Hand hand = new Hand(new ArrayList<>());
        Entity holder = room.world().spawn(hand);
        sim.run(ofSeconds(2));

        hand.cards().add("ace");
        if (setAgain) {
            room.world().set(holder, new Hand(hand.cards()));
        }
        room.handle().post("any input");
        sim.run(ofSeconds(2));

        assertThat(log.lines).containsOnlyOnce(sim.problems().get(0));
        assertThat(sim.problems()).singleElement().asString().contains("DataCheckTest$Hand was changed in place");
    }

    @Test
    void aStateOrATimerThatWouldNotComeBackIsNamed() {
        room.state(Lobby.class, Lobby::new).host = room.members().get(0);
        room.setTimer("t", ofSeconds(9), new Doubled(1));

        assertThat(sim.problems())
                .satisfiesExactly(
                        line -> assertThat(line).contains("Lobby.host holds a dev.statewire.room.Member"),
                        line -> assertThat(line).contains("the data of a timer would not come back"));
    }

    @Test
    void aComponentThatClientsWouldNotGetWholeIsNamed() {
        room.world().spawn(new Cursed(List.of(new Burn(1))), new Bag(new Sword(), null));
        room.world().spawn(new Bag(null, new Coin()));

        assertThat(sim.problems())
                .satisfiesExactly(
                        line -> assertThat(line).contains("cannot be read back into", "Cursed.effects", "seal"),
                        line -> assertThat(line).contains("does not say", "Sword"),
                        line -> assertThat(line).contains("leaves out", "Coin.worth"));
    }

    @Test
    void aRoomThatClosesAtOnceIsCheckedToo() {
        room.state(Lobby.class, Lobby::new).host = room.members().get(0);

        room.close("over");

        assertThat(log.lines).singleElement().asString().contains("Lobby.host");
    }

    @Test
    void aFlowChecksInTheSameWay() {
        try (Flow flow = Flow.inMemory()) {
            flow.server(RoomType.of(
                    GAME, made -> made.onJoin(member -> made.state(Lobby.class, Lobby::new).host = member)));
            flow.connect(flow.client(GAME).room("r"));

            assertThat(flow.problems()).singleElement().asString().contains("Lobby.host");
        }
    }
}
