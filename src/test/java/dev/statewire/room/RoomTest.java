package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Down;
import dev.statewire.Game.Text;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.endpoint.Codec;
import dev.statewire.session.Call;
import dev.statewire.session.Call.Outcome;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Refusal;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class RoomTest extends SimulatedRoom {
    record Bell(int n) {}

    record Computed(Ticket<Integer> ticket, int value) {}

    @Test
    void sendsToOneToAllAndToAllButOne() {
        serve(room -> room.on(Text.class, (from, text) -> {
            from.send(new Text("you"));
            room.broadcast(new Text("all"));
            room.broadcastExcept(from, new Text("others"));
        }));
        Client<Up, Down> ann = join("ann");
        List<Down> toAnn = inbox(ann);
        List<Down> toBob = inbox(join("bob"));
        ann.send(new Text("go"));
        settle();
        assertThat(toAnn).containsExactly(new Text("you"), new Text("all"));
        assertThat(toBob).containsExactly(new Text("all"), new Text("others"));
    }

    @Test
    void aRefusedJoinIsFinalAndIsNoLeave() {
        endpoint = GAME.withConnect(Text.class);
        serve(room -> room.onJoin(member -> {
            member.send(new Text("for members only"));
            if (!member.connectMessage(Text.class).text().equals("please")) {
                throw new Refusal("ask nicely");
            }
        }));
        assertThat(refusalOf(as("bob").connectMessage(new Text("now")))).isEqualTo(Code.REFUSED.because("ask nicely"));
        sim.connect(as("ann").connectMessage(new Text("please")));
        sim.run(ofSeconds(90));
        assertThat(events).containsExactly("join ann");
    }

    @Test
    void aKickedClientGetsItsLastMessagesAndTheReasonAndStaysAway() {
        serve(room -> {});
        Client<Up, Down> ann = join("ann");
        List<Down> toAnn = inbox(ann);
        member("ann").send(new Text("last"));
        member("ann").kick("cheating");
        assertThat(sim.await("the close", ann.closed())).isEqualTo(Code.KICKED.because("cheating"));
        sim.run(ofSeconds(90));
        assertThat(toAnn).containsExactly(new Text("last"));
        assertThat(events).containsExactly("join ann", "leave ann KICKED");
    }

    @Test
    void closingTellsEveryoneAndStopsTheTimers() {
        serve(room -> {
            room.onTick(10, tick -> events.add("tick"));
            room.onClose(() -> events.add("closed"));
        });
        Client<Up, Down> bob = join("bob");
        room.handle().close("game over");
        assertThat(sim.await("the close", bob.closed())).isEqualTo(Code.ROOM_CLOSED.because("game over"));
        settle();
        assertThat(events).containsExactly("join bob", "leave bob ROOM_CLOSED", "closed");
        assertThat(room.handle().post(new Bell(1))).isFalse();
    }

    @Test
    void aRoomEndsWithItsLastMemberUnlessTheServerOpenedIt() {
        serve(room -> {});
        sim.await("the room", server.open(GAME, "kept"));
        join("ann").close();
        sim.connect(as("bob").room("kept").create(false)).close();
        settle();
        assertThat(server.rooms()).extracting(handle -> handle.address().room()).containsExactly("kept");
        assertThat(refusalOf(as("ann").create(false)).code()).isEqualTo(Code.NO_ROOM);
    }

    @Test
    void aHandlerThatThrowsFailsItsRequestAlone() {
        serve(room -> room.answer(Twice.class, (from, twice) -> 10 / twice.n()));
        Client<Up, Down> ann = join("ann");
        Call<Integer> broken = ann.request(new Twice(0));
        assertThat(sim.await("the next answer", ann.request(new Twice(5)).answer()))
                .isEqualTo(2);
        assertThat(broken.answer())
                .failsWithin(Duration.ZERO)
                .withThrowableThat()
                .withMessageEndingWith("the handler failed");
        assertThat(broken.outcome()).isEqualTo(Outcome.REJECTED);
        assertThat(log.lines).containsExactly("Room game/r: the handler of Twice from ann failed");
    }

    @Test
    void namedTimersCarryDataAndCanBeReplacedOrCancelled() {
        serve(room -> room.onEvent(
                Bell.class, bell -> events.add(bell.n() + " at " + room.now().toMillis())));
        join("bob");
        room.setTimer("a", ofMillis(300), new Bell(1));
        room.setTimer("b", ofMillis(100), new Bell(2));
        room.setTimer("c", ofMillis(150), new Bell(3));
        room.setTimer("a", ofMillis(200), new Bell(4));
        assertThat(room.cancelTimer("c")).isTrue();
        settle();
        assertThat(events).containsExactly("join bob", "2 at 100", "4 at 200");
    }

    @Test
    void theTickKeepsItsRateAndTheStateItsValue() {
        serve(room -> room.onTick(
                20, tick -> room.state(AtomicInteger.class, AtomicInteger::new).set((int) tick)));
        join("bob");
        sim.run(ofSeconds(10));
        assertThat(room.state(AtomicInteger.class, AtomicInteger::new)).hasValue(200);
    }

    @Test
    void offloadedWorkComesBackAsAnInputAndItsTicketAnswersOnce() {
        serve(room -> {
            room.onRequest(
                    Twice.class,
                    (from, twice, ticket) -> room.offload(ticket, () -> new Computed(ticket, 10 / twice.n())));
            room.onEvent(Computed.class, done -> {
                room.reply(done.ticket(), done.value());
                room.reject(done.ticket(), "too late");
            });
            room.onEvent(WorkFailed.class, failed -> events.add(failed.toString()));
        });
        Client<Up, Down> ann = join("ann");
        Call<Integer> good = ann.request(new Twice(2));
        Call<Integer> bad = ann.request(new Twice(0));
        settle();
        assertThat(good.answer()).isCompletedWithValue(5);
        assertThat(List.of(good.outcome(), bad.outcome())).containsExactly(Outcome.ANSWERED, Outcome.REJECTED);
        assertThat(events).contains(new WorkFailed("Twice", "/ by zero").toString());
    }

    @Test
    void requestsInBothDirectionsCanBeAcknowledgedOrRejected() {
        serve(room -> room.on(Twice.class, (from, twice) -> refuseZero(twice)));
        Client<Up, Down> ann = join("ann");
        ann.answer(Twice.class, RoomTest::refuseZero);
        List<Call<Integer>> calls = List.of(
                ann.request(new Twice(1)),
                ann.request(new Twice(0)),
                member("ann").request(new Twice(1)),
                member("ann").request(new Twice(0)));
        settle();
        assertThat(calls)
                .extracting(Call::outcome)
                .containsExactly(Outcome.ACKNOWLEDGED, Outcome.REJECTED, Outcome.ACKNOWLEDGED, Outcome.REJECTED);
        assertThat(log.lines).isEmpty();
    }

    private static Integer refuseZero(Twice twice) {
        if (twice.n() == 0) {
            throw new Refusal("not zero");
        }
        return null;
    }

    @Test
    void theServerStopsAndStartsAndItsClientsComeBack() {
        serve(room -> {});
        server.onState(state -> events.add(state.name()));
        Client<Up, Down> ann = join("ann");
        ann.onSessionLost(why -> events.add("lost " + why.code()));
        sim.await("the stop", server.stop());
        sim.run(ofSeconds(5));
        assertThat(ann.state()).isEqualTo(State.RECONNECTING);
        server.start();
        sim.await("the client", () -> ann.state() == State.CONNECTED);
        assertThat(events)
                .containsExactly(
                        "join ann", "STOPPING", "leave ann STOPPED", "STOPPED", "lost STOPPED", "RUNNING", "join ann");
    }

    @Test
    void aHandshakeThatARestartCutsOffKeepsNoSeat() {
        CompletableFuture<Identity> checked = new CompletableFuture<>();
        server = sim.server(token -> checked, limits, RoomType.of(GAME, made -> {}));
        server.onState(state -> {
            throw new IllegalStateException("a listener's fault stops nothing");
        });
        Client<Up, Down> bob = as("bob").build();
        CompletableFuture<Void> connected = bob.connect();
        settle();
        sim.await("the stop", server.stop());
        server.start();
        bob.close();
        settle();
        checked.complete(Identity.GUEST);
        sim.run(ofSeconds(70));
        assertThat(connected).isCompletedExceptionally();
        assertThat(server.rooms()).isEmpty();
    }

    @Test
    void onCloseRunsAfterAllThatTheLeavesCause() {
        serve(room -> {
            room.state(String.class, () -> room.state(Integer.class, () -> 1).toString());
            room.on(Text.class, (from, text) -> room.close("over"));
            room.onLeave((member, why) -> member.send(new Text("late")));
            room.onUndelivered((member, lost) -> events.add("undelivered"));
            room.onClose(() -> events.add("closed"));
        });
        join("bob").send(new Text("close"));
        settle();
        assertThat(events).endsWith("undelivered", "closed");
    }

    @Test
    void cborCarriesTheSameMessages() {
        endpoint = GAME.withCodec(Codec.cbor());
        serve(room -> {
            room.on(Text.class, Member::send);
            room.answer(Twice.class, (from, twice) -> 2 * twice.n());
        });
        Client<Up, Down> ann = join("ann");
        List<Down> toAnn = inbox(ann);
        ann.send(new Text("a\nb é"));
        assertThat(sim.await("the answer", ann.request(new Twice(5)).answer())).isEqualTo(10);
        assertThat(toAnn).containsExactly(new Text("a\nb é"));
        assertThat(refusalOf(sim.client(GAME)).message())
                .isEqualTo("the client has the codec json, and the server cbor");
    }
}
