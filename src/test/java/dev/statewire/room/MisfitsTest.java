package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Down;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.endpoint.Address;
import dev.statewire.room.placement.Misfits.Misfit;
import dev.statewire.session.Reason;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class MisfitsTest {
    private static final Address ROOM = new Address("game", "r");

    static final class Total {
        int sum;
    }

    static final class Renamed {
        int sum;
    }

    private static final RoomType<Up, Down> SUMS = RoomType.of(GAME, room -> {
        Total total = room.state(Total.class, Total::new);
        room.answer(Twice.class, (from, add) -> total.sum += add.n());
    });

    private final Machine on = new Machine();
    private final List<Misfit> heard = new ArrayList<>();
    private final List<Reason> lost = new ArrayList<>();
    private Client<Up, Down> ann;

    @BeforeEach
    void play() {
        on.settings = server -> server.holdMisfits(heard::add);
        on.start(SUMS);
        ann = on.join(GAME, "ann");
        ann.onSessionLost(lost::add);
        assertThat(add(5)).isEqualTo(5);
    }

    @AfterEach
    void close() {
        on.close();
    }

    private int add(int n) {
        return on.sim.await("the sum", ann.request(new Twice(n)).answer());
    }

    private void reload(RoomType<Up, Down> code) {
        on.stop();
        on.start(code);
        on.sim.run(ofSeconds(15));
    }

    private static RoomType<Up, Down> refusingOldRooms() {
        return RoomType.of(GAME, room -> {
            if (room.state(Total.class, Total::new).sum > 0) {
                throw new IllegalStateException("too much");
            }
            SUMS.setUp(room);
        });
    }

    private boolean reset() {
        boolean found = on.sim.await("the reset", on.server.reset(ROOM));
        on.sim.run(ofSeconds(15));
        return found;
    }

    @Test
    void aRoomThatFitsIsNotMentioned() {
        reload(SUMS);

        assertThat(add(1)).isEqualTo(6);
        assertThat(heard).isEmpty();
        assertThat(on.server.misfits()).isEmpty();
    }

    @Test
    void aRoomThatCannotBeLoadedWaitsWithItsClientsForTheNextEdit() {
        reload(refusingOldRooms());

        assertThat(heard).isEqualTo(on.server.misfits()).singleElement().satisfies(misfit -> {
            assertThat(misfit.held()).isTrue();
            assertThat(misfit.problems()).singleElement().asString().matches("too much \\(MisfitsTest.java:\\d+\\)");
        });
        assertThat(ann.state()).isEqualTo(State.RECONNECTING);
        assertThat(on.server.counters(GAME).setAside()).isZero();

        reload(SUMS);

        assertThat(add(1)).isEqualTo(6);
        assertThat(lost).isEmpty();
    }

    @Test
    void aHeldRoomThatIsResetBeginsAnewWithItsClients() {
        reload(refusingOldRooms());

        assertThat(reset()).isTrue();

        assertThat(add(1)).isEqualTo(1);
        assertThat(lost).hasSize(1);
        assertThat(on.server.misfits()).isEmpty();
    }

    @Test
    void aRoomThatRunsWithoutPartOfItsStateIsListedUntilItIsReset() {
        reload(RoomType.of(GAME, room -> {
            Renamed total = room.state(Renamed.class, Renamed::new);
            room.answer(Twice.class, (from, add) -> total.sum += add.n());
        }));

        assertThat(add(2)).isEqualTo(2);
        assertThat(on.server.misfits()).singleElement().satisfies(misfit -> {
            assertThat(misfit.held()).isFalse();
            assertThat(misfit.problems()).singleElement().asString().contains("$Total was not asked for");
        });

        assertThat(reset()).isTrue();

        assertThat(add(1)).isEqualTo(1);
        assertThat(lost).extracting(Reason::message).containsExactly("the room was reset");
        assertThat(on.server.misfits()).isEmpty();
    }

    @Test
    void thereIsNothingToResetOfARoomThatDoesNotExist() {
        assertThat(on.sim.await("the reset", on.server.reset(new Address("game", "other"))))
                .isFalse();
        assertThat(add(1)).isEqualTo(6);
    }
}
