package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A server's way through its states, and what it allows in each. */
class ServerStateTest {
    private final Machine on = new Machine();
    private final List<String> events = new ArrayList<>();

    @BeforeEach
    void start() {
        on.start(RoomType.of(GAME, room -> room.onMove(() -> events.add("moved"))));
    }

    @AfterEach
    void close() {
        on.close();
    }

    @Test
    void aStopCompletesThoughAMoveHandlerAndAListenerThrowErrors() {
        on.stop();
        on.start(RoomType.of(
                GAME,
                room -> room.onMove(() -> {
                    throw new AssertionError();
                })));
        on.open(GAME);
        on.server.onState(state -> {
            throw new AssertionError();
        });

        on.stop();

        assertThat(on.server.state()).isEqualTo(RoomServer.State.STOPPED);
        assertThat(on.log.lines).anyMatch(line -> line.contains("the handler of its move failed"));
    }

    @Test
    void aServerThatCouldNotTakeItsDirectoryOpensNoRoomInIt(@TempDir Path directory) {
        Supplier<RoomServer> servers = () -> RoomServer.builder(Authenticator.none())
                .room(RoomType.of(GAME, room -> {}))
                .saveIn(directory, Duration.ofDays(1))
                .build();
        RoomServer owner = servers.get().start();
        RoomServer second = servers.get();

        assertThatThrownBy(second::start).hasMessageContaining("in use by another");
        assertThatThrownBy(second.open(GAME, "r")::join).hasMessageContaining("the server is stopped");
        assertThat(directory).isDirectoryNotContaining("glob:**.room");
        owner.stop().join();
    }

    @Test
    void listenersHearEachStateOnceThoughOneOfThemFails() {
        on.server.onState(state -> {
            throw new IllegalStateException();
        });
        on.server.onState(state -> events.add(state.name()));
        on.server.onExit(RoomServer.State.RUNNING, () -> events.add("no longer running"));
        on.server.onEnter(RoomServer.State.RUNNING, () -> events.add("running again"));

        on.stop();
        on.stop();
        on.server.start().start();
        assertThat(events).containsExactly("STOPPING", "no longer running", "STOPPED", "RUNNING", "running again");
        assertThat(on.log.lines).hasSize(3);
    }

    @Test
    void aServerThatIsStoppingNeitherStartsNorOpensARoom() {
        on.open(GAME);
        CompletableFuture<Void> stop = on.server.stop();

        assertThat(on.server.state()).isEqualTo(RoomServer.State.STOPPING);
        assertThatIllegalStateException().isThrownBy(on.server::start);
        assertThatThrownBy(() -> on.open(GAME)).hasMessageContaining("the server is stopped");
        on.sim.await("the stop", stop);
    }

    @Test
    void aRoomThatWasOnItsWayInIsHandedOverBeforeTheStopEnds() {
        CompletableFuture<Optional<RoomHandle>> opening = on.server.open(GAME, "r");
        on.stop();

        assertThat(opening).isDone();
        assertThat(events).containsExactly("moved");
        assertThat(on.server.rooms()).isEmpty();
    }

    @Test
    void aRoomThatIsAskedForTwiceAtOnceIsMadeOnce() {
        CompletableFuture<Optional<RoomHandle>> first = on.server.open(GAME, "r");
        assertThat(on.open(GAME)).isSameAs(on.sim.await("the room", first).orElseThrow());
    }

    @Test
    void aRoomPastTheLimitIsRefusedButOneThatWasSavedComesBack() {
        on.open(GAME);
        on.sim.await("another room", on.server.open(GAME, "s"));
        on.settings = builder -> builder.limits(new Limits() {
            @Override
            public int rooms() {
                return 1;
            }
        });
        on.restart();

        assertThatThrownBy(() -> on.sim.await("a third", on.server.open(GAME, "t")))
                .hasMessageContaining("limit of 1 rooms");
        assertThat(on.server.rooms()).hasSize(2);
    }

    @Test
    void aServerKnowsWhichEndpointsItServes() {
        assertThat(on.server.endpoints()).containsExactly(GAME);
        assertThat(on.server.isDurable(new Address("game", "r"))).isTrue();
        assertThat(on.server.isDurable(new Address("other", "r"))).isFalse();
        assertThatIllegalArgumentException().isThrownBy(() -> on.server.counters(Endpoint.raw("other")));
    }
}
