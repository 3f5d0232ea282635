package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.statewire.Game.Down;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Text;
import dev.statewire.Game.Up;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.session.Call;
import dev.statewire.session.Call.Outcome;
import dev.statewire.session.Refusal;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CallsTest {
    record Deposit(int amount) implements Request<Integer> {}

    record Transfer(String to, int amount) implements Request<Void> {}

    record Close() implements Request<Void> {}

    record Unheard() implements Request<Void> {}

    static final class Account {
        final List<Integer> deposits = new ArrayList<>();
        final List<String> answers = new ArrayList<>();
    }

    /** It closes its room. */
    private static final int LAST_DEPOSIT = 99;

    private final Machine on = new Machine();
    private final Map<String, Account> accounts = new HashMap<>();
    private final Map<String, Room<Up, Down>> rooms = new HashMap<>();

    private final RoomType<Up, Down> bank = new RoomType<>() {
        @Override
        public Endpoint<Up, Down> endpoint() {
            return GAME;
        }

        @Override
        public Duration keepAsleep() {
            return Duration.ofDays(7);
        }

        @Override
        public void setUp(Room<Up, Down> room) {
            Account account = room.state(Account.class, Account::new);
            accounts.put(room.name(), account);
            rooms.put(room.name(), room);
            room.calls().answer(Deposit.class, deposit -> {
                if (deposit.amount() < 0) {
                    throw new Refusal("no withdrawals");
                }
                account.deposits.add(100 / deposit.amount() > 0 ? deposit.amount() : 0);
                if (deposit.amount() == LAST_DEPOSIT) {
                    room.close("done");
                }
                return account.deposits.size();
            });
            room.calls()
                    .on(
                            Transfer.class,
                            transfer -> room.calls().call(at(transfer.to()), new Deposit(transfer.amount())));
            room.calls()
                    .onAnswer(
                            Deposit.class,
                            (deposit, answer) -> account.answers.add(
                                    deposit.amount() + " " + answer.outcome() + " " + answer.value()));
            room.calls().on(Close.class, close -> room.close("done"));
        }
    };

    @BeforeEach
    void serve() {
        on.start(bank);
        List.of("a", "b")
                .forEach(name -> on.sim.await(
                        "a room", on.server.backend().create(NewRoom.of(GAME).named(name))));
    }

    @AfterEach
    void close() {
        on.close();
    }

    private static Address at(String name) {
        return new Address("game", name);
    }

    private <R> R call(String room, Request<R> call, String key) {
        return on.sim.await("the answer", on.server.backend().call(at(room), call, key));
    }

    private Call.Failed failureOf(String room, Request<?> call, String key) {
        return catchThrowableOfType(Call.Failed.class, () -> call(room, call, key));
    }

    @Test
    void aCallWithAKeyRunsOnceThroughACrashASleepAndARestart() {
        assertThat(call("a", new Deposit(5), "first")).isEqualTo(1);
        on.crash();
        assertThat(call("a", new Deposit(5), "first")).isEqualTo(1);
        on.sim.run(ofMinutes(5));
        assertThat(on.server.rooms()).isEmpty();
        on.restart();

        assertThat(call("a", new Deposit(5), "first")).isEqualTo(1);
        assertThat(call("a", new Deposit(5), null)).isEqualTo(2);
        assertThat(failureOf("a", new Deposit(6), "first")).hasMessage("this key was used for another call");
        on.sim.run(ofHours(25));
        assertThat(call("a", new Deposit(5), "first")).isEqualTo(3);
    }

    @Test
    void anAnswerWaitsForTheStoreAndTheCallRunsOnceThoughItIsTriedAgainMeanwhile() {
        on.diskFails = true;
        CompletableFuture<Integer> answer = on.server.backend().call(at("a"), new Deposit(5));
        on.sim.run(ofSeconds(10));
        assertThat(answer).isNotDone();

        on.diskFails = false;
        assertThat(on.sim.await("the answer", answer)).isEqualTo(1);
        assertThat(accounts.get("a").deposits).containsExactly(5);
    }

    @Test
    void aCallThatFailsSaysHow() {
        assertThat(failureOf("a", new Deposit(-1), null))
                .hasMessage("no withdrawals")
                .extracting(Call.Failed::outcome)
                .isEqualTo(Outcome.REJECTED);
        assertThat(failureOf("a", new Deposit(0), null)).hasMessage("the handler failed");
        assertThat(failureOf("a", new Unheard(), null)).hasMessage("the room does not answer \"Unheard\"");
        assertThat(failureOf("a", new Transfer("x".repeat(1 << 20), 1), null)).hasMessageContaining("over the limit");
        assertThat(failureOf("nowhere", new Deposit(1), null).outcome()).isEqualTo(Outcome.NOT_SENT);
        on.diskFails = true;
        assertThat(failureOf("a", new Deposit(1), null).outcome()).isEqualTo(Outcome.TIMED_OUT);
    }

    @Test
    void aCallThatClosesItsRoomIsAnswered() {
        call("a", new Close(), null);

        assertThat(on.disk).doesNotContainKey(at("a"));
    }

    @Test
    void callsBetweenRoomsArriveOnceAndInOrderWhereverTheServerCrashes() {
        for (int amount = 1; amount <= 40; amount += 2) {
            call("a", new Transfer("b", amount), null);
            call("a", new Transfer("b", amount + 1), null);
            on.sim.run(ofMillis(amount / 2));
            on.crash();
        }

        assertThat(accounts.get("b").deposits)
                .isEqualTo(IntStream.rangeClosed(1, 40).boxed().toList());
        assertThat(accounts.get("a").answers)
                .isEqualTo(IntStream.rangeClosed(1, 40)
                        .mapToObj(n -> n + " ANSWERED " + n)
                        .toList());
    }

    @Test
    void aRoomHearsThatThereIsNoSuchRoomAndItsCallsOutliveItsClose() {
        call("a", new Transfer("nowhere", 1), null);
        on.settle();
        assertThat(accounts.get("a").answers).containsExactly("1 NOT_SENT null");

        rooms.get("a").calls().call(at("b"), new Deposit(7));
        rooms.get("a").close("done");
        on.sim.run(ofMillis(4));
        on.crash();

        assertThat(accounts.get("b").deposits).containsExactly(7);
        assertThat(on.disk).containsOnlyKeys(at("b"));
    }

    @Test
    void callsAndTheirAnswersAreReplayed() throws IOException {
        RoomHandle handle = rooms.get("a").handle();
        CompletableFuture<Recording> recording = handle.record();
        on.settle();
        call("a", new Deposit(3), null);
        call("a", new Transfer("b", 4), null);
        on.settle();
        handle.stopRecording();
        Recording taken =
                Recording.read(on.sim.await("the recording", recording).toBytes());

        assertThat(taken.replay(bank)).isEqualTo(taken.stateHash());
        assertThat(accounts.get("a").answers).containsExactly("4 ANSWERED 1");
    }

    @Test
    void aPlayerIsSentToInEachRoomOnceThoughTheServerHasOnlyJustStarted() {
        List<Down> got = new ArrayList<>();
        for (String room : List.of("a", "b")) {
            on.sim.connect(on.client(GAME, "ann").room(room)).on(Down.class, got::add);
        }
        on.kill();
        on.start(bank);
        Backend backend = on.server.backend();

        assertThat(on.sim.await("the send", backend.send("ann", new Text("hello"), "greeting")))
                .isEqualTo(2);
        assertThat(on.sim.await("the send", backend.send("ann", new Text("hello"), "greeting")))
                .isEqualTo(2);
        assertThat(on.sim.await("the send", backend.send("bob", new Text("hello"))))
                .isZero();
        assertThatThrownBy(() -> on.sim.await("the send", backend.send("ann", new Close())))
                .hasMessage("no endpoint sends a message \"Close\"");
        rooms.get("a").calls().send("ann", new Ordered(1));
        on.sim.run(ofSeconds(5));

        assertThat(got).containsExactlyInAnyOrder(new Text("hello"), new Text("hello"), new Ordered(1), new Ordered(1));
        assertThat(on.sim.await("the list", backend.list()))
                .containsExactly(new Backend.Running(at("a"), 1), new Backend.Running(at("b"), 1));
    }

    @Test
    void roomsThatCallEachOtherAndThemselvesAsTheyCloseAllEnd() {
        for (String name : List.of("a", "b")) {
            Room<Up, Down> room = rooms.get(name);
            room.calls().call(at("a"), new Deposit(1));
            room.calls().call(at("b"), new Deposit(1));
            room.calls().create(at(name), null, new Deposit(1));
            room.close("done");
        }

        on.sim.run(ofSeconds(15));

        assertThat(on.disk).isEmpty();
    }

    @Test
    void aCallThatHasClosedItsRoomIsNeverSaidToBeUnsentWhereverTheServerCrashes() {
        Set<String> outcomes = new HashSet<>();
        for (int afterMs = 0; afterMs < 40; afterMs++) {
            String callee = "r" + afterMs;
            on.sim.await("a room", on.server.backend().create(NewRoom.of(GAME).named(callee)));
            call("a", new Transfer(callee, LAST_DEPOSIT), null);
            on.sim.run(ofMillis(afterMs));
            on.crash();
            on.sim.run(ofSeconds(1));
            outcomes.add(accounts.get("a").answers.get(afterMs));
        }

        assertThat(outcomes).containsExactlyInAnyOrder("99 ANSWERED 1", "99 UNKNOWN null");
    }

    @Test
    void oneKeySendsToEachOfSeveralPlayers() {
        List<String> players = List.of("ann", "bob");
        players.forEach(id -> on.sim.connect(on.client(GAME, id).room("a")));

        assertThat(players)
                .map(id -> on.sim.await("the send", on.server.backend().send(id, new Text("prize"), "payout")))
                .containsExactly(1, 1);
    }

    @Test
    void aRepeatMayWriteItsFieldsInAnotherWay() {
        assertThat(List.of("{\"amount\":1,\"note\":2}", "{ \"note\": 2, \"amount\": 1 }"))
                .map(body -> on.sim
                        .await("the answer", on.server.backend().call(at("a"), "Deposit", body, "k"))
                        .text())
                .containsExactly("1", "1");
    }

    @Test
    void aClosedRoomWhoseEffectKeepsFailingHoldsNoListUp() {
        RoomType<Up, Down> stuck = RoomType.of(GAME, room -> {
            room.onEffect(Text.class, (text, key) -> {
                throw new IOException("the database is down");
            });
            room.calls().on(Close.class, close -> {
                room.effect(new Text("result"));
                room.close("done");
            });
        });
        on.sim.await("the stop", on.server.stop());
        on.start(stuck);
        call("a", new Close(), null);
        on.restart();

        assertThat(on.sim.await("the list", on.server.backend().list()))
                .map(Backend.Running::address)
                .containsExactly(at("b"));
    }
}
