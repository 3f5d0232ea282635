package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.statewire.Game.Down;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Text;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Up;
import dev.statewire.world.Entity;
import dev.statewire.world.Stamp;
import dev.statewire.world.Stamped;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a room's code is told when it uses the room wrongly. */
class MisuseTest {
    record Move(Stamp stamp) implements Stamped {}

    private final Machine on = new Machine();
    private Room<Up, Down> room;

    @BeforeEach
    void start() {
        on.start(RoomType.of(GAME, made -> room = made));
    }

    @AfterEach
    void close() {
        on.close();
    }

    @Test
    void aRoomAndItsMembersRefuseAnotherThread() {
        on.join(GAME, "ann");
        Member<Up, Down> ann = room.members().get(0);
        Entity self = ann.entity();
        Ticket<Integer> ticket = new Ticket<>("ann", 1, 1, "Twice");
        List<Runnable> calls = List.of(
                () -> room.state(String.class, String::new),
                () -> room.declare(String.class),
                room::dropUnknown,
                room::world,
                room::members,
                () -> room.member("ann"),
                () -> room.broadcast(new Ordered(1)),
                () -> room.reply(ticket, 2),
                () -> room.setTimer("t", ofSeconds(1), "data"),
                () -> room.cancelTimer("t"),
                () -> room.offload("work", () -> null),
                () -> room.offload(ticket, () -> null),
                () -> room.setOpen(false),
                () -> room.close("over"),
                ann::entity,
                ann::stats,
                () -> ann.claim(self, 1),
                () -> ann.send(new Ordered(1)),
                () -> ann.request(new Twice(1)),
                () -> ann.kick("out"));

        on.offThread = true;
        assertThat(calls)
                .allSatisfy(call ->
                        assertThatIllegalStateException().isThrownBy(call::run).withMessageContaining("own thread"));
        on.offThread = false;
        assertThat(ann.isConnected()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "1000, 1001"})
    void aRoomHasOneRateWithinBounds(int allowed, int beyond) {
        on.open(GAME);

        assertThatIllegalArgumentException().isThrownBy(() -> room.onTick(beyond, tick -> {}));
        room.onTick(allowed, tick -> {});
        room.onTick(allowed, tick -> {});
        assertThatIllegalStateException().isThrownBy(() -> room.onTick(20, tick -> {}));
    }

    @Test
    void aMessageHasOneHandlerAndMustBeOfTheEndpoint() {
        on.open(GAME);
        room.on(Text.class, (from, text) -> {});

        assertThatIllegalStateException().isThrownBy(() -> room.on(Text.class, (from, text) -> {}));
        assertThatIllegalArgumentException().isThrownBy(() -> room.onInput(Move.class, (world, self, move) -> {}));
    }

    @Test
    void anEventWithNoHandlerIsLoggedUnlessItIsAFailureOfWork() {
        RoomHandle handle = on.open(GAME);
        room.onEvent(Number.class, number -> {});
        List.of(1, new WorkFailed("load", "no file"), "text").forEach(handle::post);
        on.settle();

        assertThat(on.log.lines).containsExactly("Room game/r: there is no handler for events of java.lang.String");
    }

    @Test
    void failuresPastFiveASecondAreCountedInTheNextLine() {
        RoomHandle handle = on.open(GAME);
        room.onEvent(Integer.class, n -> {
            throw new IllegalStateException();
        });
        for (int failures : List.of(8, 5, 1)) {
            IntStream.range(0, failures).forEach(handle::post);
            on.settle();
        }

        assertThat(on.log.lines)
                .hasSize(11)
                .filteredOn(line -> line.contains("left out"))
                .hasSize(1);
        assertThat(on.log.lines.get(5)).endsWith("(3 earlier lines were left out)");
    }

    @Test
    void aServerRefusesTwoTypesOfOneNameAndRoomsWithNoSeat() {
        RoomType<Up, Down> type = RoomType.of(GAME, 1, room -> {});

        RoomServer.builder(Authenticator.none()).room(type).build();
        assertThatIllegalArgumentException()
                .isThrownBy(RoomServer.builder(Authenticator.none()).room(type).room(type)::build);
        assertThatIllegalArgumentException()
                .isThrownBy(RoomServer.builder(Authenticator.none()).room(RoomType.of(GAME, 0, room -> {}))::build);
    }
}
