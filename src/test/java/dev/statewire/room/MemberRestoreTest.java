package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Down;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.endpoint.Request;
import dev.statewire.session.Drop;
import dev.statewire.session.SignedRelease;
import dev.statewire.testkit.Simulation;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.LinkLimits;
import dev.statewire.world.Entity;
import dev.statewire.world.Player;
import dev.statewire.world.Stamp;
import dev.statewire.world.Stamped;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What a member keeps through a restart, and what the room is told of the rest. */
class MemberRestoreTest {
    sealed interface Action extends Stamped {}

    record Jump(Stamp stamp) implements Action {}

    record Move(Stamp stamp) implements Action {}

    record Notes(List<String> lines) {}

    private static final Endpoint<Action, NoMessages> MOVES = Endpoint.of("moves", Action.class, NoMessages.class);

    private final Machine on = new Machine();
    private final List<String> events = new ArrayList<>();
    private Room<?, ?> room;

    @AfterEach
    void close() {
        on.close();
    }

    private <U, D> void serve(Endpoint<U, D> endpoint, Consumer<Room<U, D>> setUp) {
        on.start(RoomType.of(endpoint, made -> {
            room = made;
            setUp.accept(made);
        }));
    }

    private List<String> notes() {
        return room.state(Notes.class, () -> new Notes(new ArrayList<>())).lines();
    }

    private static SignedRelease release(int number) {
        return new SignedRelease("v" + number, "{}".getBytes(UTF_8), new byte[] {(byte) number});
    }

    @Test
    void membersKeepTheirOrderNamesAndEntities() {
        on.authenticator = token -> completedFuture(new Identity(token, "Dr " + token, List.of("*")));
        serve(GAME, room -> room.onJoin(Member::entity));
        List.of("cy", "ann", "bob").forEach(name -> on.join(GAME, name));
        List<Entity> entities = room.members().stream().map(Member::entity).toList();
        on.restart();

        assertThat(room.members()).extracting(Member::name).containsExactly("Dr cy", "Dr ann", "Dr bob");
        assertThat(room.members()).extracting(Member::entity).isEqualTo(entities);
        assertThat(room.world().get(entities.get(1), Player.class)).isEqualTo(new Player("ann", "Dr ann", true));
        assertThat(on.server.counters(GAME).restores()).isOne();
    }

    @Test
    void aWaitingInputKeepsItsTypeAndTickAndALateOneItsCount() {
        serve(MOVES, room -> {
            room.onTick(10, tick -> {});
            room.onInput(
                    Action.class,
                    (world, self, action) -> events.add(action.getClass().getSimpleName() + " at " + world.tick()));
        });
        Client<Action, NoMessages> ann = on.join(MOVES, "ann");
        ann.send(new Move(new Stamp(0, 1)));
        ann.send(new Move(new Stamp(50, 2)));
        ann.send(new Jump(new Stamp(51, 3)));
        on.settle();
        on.restart();
        on.sim.run(ofSeconds(5));

        assertThat(events).containsExactly("Move at 1", "Move at 50", "Jump at 51");
        assertThat(room.members().get(0).lateInputs()).isOne();
    }

    @Test
    void aWaitingInputThatTheNewCodeDoesNotTakeIsDroppedAndReported() {
        serve(MOVES, room -> {
            room.onTick(10, tick -> {});
            room.onInput(Move.class, (world, self, move) -> {});
        });
        on.join(MOVES, "ann").send(new Move(new Stamp(50, 1)));
        on.settle();
        on.stop();
        serve(MOVES, room -> room.onTick(10, tick -> {}));
        on.settle();

        assertThat(room.members().get(0).seat.inputs().progress().waiting()).isEmpty();
        assertThat(on.log.lines).singleElement().asString().contains("a waiting input Move is dropped");
    }

    @Test
    void aMemberIsAwayAndThenBackWithItsConnectMessage() {
        Endpoint<Up, Down> endpoint = GAME.withConnect(Ordered.class);
        serve(
                endpoint,
                room -> room.onPresence((member, back) -> events.add(
                        back + " " + member.connectMessage(Ordered.class).n())));
        on.sim.connect(on.client(endpoint, "ann").room("r").connectMessage(new Ordered(4)));
        on.restart();

        assertThat(events).containsExactly("false 4", "true 4");
    }

    @Test
    void aJoinThatABackupLacksComesAgainWithItsConnectMessage() {
        Endpoint<Up, Down> endpoint = GAME.withConnect(Ordered.class);
        serve(
                endpoint,
                room -> room.onJoin(member -> events.add(
                        "join " + member.connectMessage(Ordered.class).n())));
        on.open(endpoint);
        on.settle();
        Runnable restore = on.backUp();
        on.sim
                .connect(on.client(endpoint, "ann").room("r").connectMessage(new Ordered(4)))
                .onSessionLost(why -> events.add("lost"));
        restore.run();

        assertThat(events).containsExactly("join 4", "join 4");
    }

    record Hand(List<Integer> cards) implements Request<Integer> {}

    @Test
    void aConnectMessageThatIsChangedInPlaceComesBackSo() {
        Endpoint<Hand, NoMessages> endpoint =
                Endpoint.of("hands", Hand.class, NoMessages.class).withConnect(Hand.class);
        on.start(RoomType.of(
                endpoint,
                room -> room.answer(Hand.class, (from, drawn) -> {
                    from.connectMessage(Hand.class).cards().addAll(drawn.cards());
                    return from.connectMessage(Hand.class).cards().size();
                })));
        Client<Hand, NoMessages> ann =
                on.sim.connect(on.client(endpoint, "ann").room("r").connectMessage(new Hand(List.of(1))));
        assertThat(on.sim.await("two", ann.request(new Hand(List.of(2))).answer()))
                .isEqualTo(2);
        on.crash();

        assertThat(on.sim.await("three", ann.request(new Hand(List.of(3))).answer()))
                .isEqualTo(3);
    }

    @Test
    void aRequestToAClientEndsBeforeTheLastCheckpoint() {
        serve(
                GAME,
                room -> room.onEvent(Twice.class, twice -> {
                    List<String> notes = notes();
                    assertThat(room.members()
                                    .get(0)
                                    .request(twice)
                                    .answer()
                                    .whenComplete((answer, failure) -> notes.add(failure.getMessage())))
                            .isNotDone();
                }));
        on.join(GAME, "ann");
        room.handle().post(new Twice(1));
        on.restart();

        assertThat(notes()).containsExactly("the room is moving");
    }

    @Test
    void aMoveIsNoLeaveNoCloseAndNoLossEvenIfItsHandlerFails() {
        serve(GAME, room -> {
            room.onJoin(member -> member.send(new Ordered(1)));
            room.onLeave((member, why) -> events.add("left"));
            room.onUndelivered((member, lost) -> events.add("undelivered"));
            room.onClose(() -> events.add("closed"));
            room.onMove(() -> {
                throw new IllegalStateException();
            });
            room.onMove(() -> events.add("moved"));
        });
        RoomHandle handle = on.open(GAME);
        on.join(GAME, "ann");
        Counters counters = on.server.counters(GAME);
        on.restart();

        assertThat(events).containsExactly("moved");
        assertThat(counters.drops(Drop.SESSION_ENDED)).isZero();
        assertThat(handle.post("late")).isFalse();
        assertThat(on.log.lines).containsExactly("Room game/r: the handler of its move failed");
    }

    @Test
    void aRoomHearsOfEachReleaseOnceAndItsClientsStillGetIt() {
        serve(GAME, room -> room.onRelease(release -> events.add(release.version())));
        Client<Up, Down> ann = on.join(GAME, "ann");
        on.server.publish(release(1));
        on.settle();
        assertThat(ann.release().map(SignedRelease::version)).contains("v1");

        on.restart();
        on.server.publish(release(1));
        Client<Up, Down> bob = on.join(GAME, "bob");
        on.settle();
        assertThat(bob.release().map(SignedRelease::version)).contains("v1");

        on.server.publish(release(2));
        on.settle();
        assertThat(events).containsExactly("v1", "v2");
    }

    @Test
    void theMembersOfARawRoomLeaveAtItsRestore() {
        Simulation sim = on.sim;
        RoomType<Bytes, Bytes> raw = RoomType.of(Endpoint.raw("raw"), room -> {
            room.onJoin(member -> events.add("join"));
            room.onLeave((member, why) -> events.add(why + ", with "
                    + member.connectMessage(Bytes.class).getClass().getSimpleName()));
        });
        RoomServer first = sim.savingServer(raw);
        LinkLimits limits = new LinkLimits(1 << 20, ofSeconds(15), ByteBudget.unlimited());
        sim.await("a link", sim.udpDialer(sim.network()).dial(sim.loop(), new Address("raw", "r"), null, limits));
        on.settle();
        sim.await("the stop", first.stop());
        sim.savingServer(raw);
        on.settle();

        assertThat(events).containsExactly("join", "link_lost: the room has moved, with Bytes");
    }
}
