package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.statewire.Game;
import dev.statewire.Game.Down;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.session.Reason.Code;
import dev.statewire.world.Audience;
import dev.statewire.world.Entity;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A room as its operator sees it and acts on it. */
class RoomHandleTest extends SimulatedRoom {
    record Gold(int coins) {}

    private RoomHandle handle;

    @BeforeEach
    void open() {
        endpoint = GAME.withComponents(Gold.class);
        serve(room -> {
            room.onTick(10, tick -> {});
            room.onEvent(String.class, events::add);
        });
        handle = sim.await("the room", server.open(GAME, "r")).orElseThrow();
    }

    private RoomReport inspect(String filter, int offset, int limit) {
        return sim.await("the report", handle.inspect(new RoomReport.Query(filter, offset, limit, offset, limit)));
    }

    @Test
    void aKickSaysWhetherThereWasSuchAMember() {
        Client<Up, Down> ann = join("ann");
        join("bob");
        assertThat(handle.members()).isEqualTo(2);

        assertThat(sim.await("the kick", handle.kick("cy", "out"))).isFalse();
        assertThat(sim.await("the kick", handle.kick("ann", "out"))).isTrue();
        assertThat(sim.await("the end", ann.closed())).isEqualTo(Code.KICKED.because("out"));
        assertThat(handle.members()).isOne();
    }

    @Test
    void theHandleOfAClosedRoomDoesNotReachTheNextOfItsName() {
        Client<Up, Down> ann = join("ann");
        handle.close("over");
        assertThat(handle.post("behind the close")).isTrue();
        assertThat(sim.await("the end", ann.closed())).isEqualTo(Code.ROOM_CLOSED.because("over"));
        join("bob");

        assertThat(handle.post("late")).isFalse();
        assertThat(handle.members()).isZero();
        assertThat(sim.await("the kick", handle.kick("bob", "out"))).isFalse();
        assertThat(events).containsExactly("join ann", "leave ann ROOM_CLOSED", "join bob");
        assertThat(server.find(GAME, "r")).containsSame(room.handle());
    }

    @Test
    void membersAreFilteredAndThenPaged() {
        List.of("Dana", "bob", "ann", "Hank", "jan").forEach(this::join);

        RoomReport page = inspect("AN", 1, 2);
        assertThat(page.totalMembers()).isEqualTo(4);
        assertThat(page.members()).extracting(RoomReport.MemberReport::id).containsExactly("ann", "Hank");
        assertThat(inspect("", 0, 9).members()).hasSize(5);
    }

    @Test
    void aMemberWhoIsAwayHasNoLinkAndShowsWhatWaitsForIt() {
        join("ann");
        join("bob");
        network.cut().outage(ofSeconds(10));
        room.broadcast(Game.ofSize(1_000));
        settle();

        List<RoomReport.MemberReport> members = inspect("", 0, 9).members();
        assertThat(members)
                .extracting(RoomReport.MemberReport::transport, RoomReport.MemberReport::connected)
                .containsExactly(tuple(null, false), tuple("memory", true));
        assertThat(members.get(0).link()).isZero();
        assertThat(members.get(0).bufferedBytes()).isBetween(1_000L, 1_200L);
        assertThat(members.get(1).bufferedBytes()).isZero();
        assertThat(member("ann").stats()).isEmpty();
        assertThat(member("bob").stats()).isPresent();
    }

    @Test
    void entitiesArePagedWithWhatIsHiddenFromMembers() {
        room.world().spawn(new Gold(1));
        Entity hidden = room.world().spawn(Audience.NOBODY, new Gold(2));
        room.world().spawn(new Gold(3));
        sim.run(ofMillis(550));

        RoomReport page = inspect("", 1, 1);
        assertThat(page)
                .returns(5L, RoomReport::tick)
                .returns(10, RoomReport::tickRate)
                .returns(3, RoomReport::totalEntities);
        assertThat(page.entities()).singleElement().satisfies(entity -> {
            assertThat(entity.id()).isEqualTo(hidden.id());
            assertThat(entity.components()).hasToString("{Gold={\"coins\":2}}");
        });
    }

    @Test
    void aReportShowsTheCommitmentOfASecretStreamAndNotItsSeed() {
        room.world().secret("deck").nextLong();

        assertThat(inspect("", 0, 9).entities())
                .flatExtracting(entity -> entity.components().keySet())
                .containsExactly("Commitment");
    }
}
