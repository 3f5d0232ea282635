package dev.statewire.room;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game;
import dev.statewire.Game.Down;
import dev.statewire.Game.Lossy;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Text;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.session.Call;
import dev.statewire.session.Call.Outcome;
import dev.statewire.session.Delivery;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ResumeTest extends SimulatedRoom {
    @Test
    void resumesBeforeAnyMessageAndReportsEachState() {
        serve(room -> room.onPresence((member, connected) -> events.add("present " + connected)));
        Client<Up, Down> ann = as("ann").build();
        List<String> states = new ArrayList<>();
        ann.onState((state, why) ->
                states.add(state + why.map(reason -> " " + reason.code()).orElse("")));
        assertThat(ann.state()).isEqualTo(State.DISCONNECTED);
        sim.await("the join", ann.connect());
        network.cut();
        settle();
        ann.close();
        settle();
        assertThat(states)
                .containsExactly("CONNECTING", "CONNECTED", "RECONNECTING LINK_LOST", "CONNECTED", "CLOSED LEFT");
        assertThat(events).containsExactly("join ann", "present false", "present true", "leave ann LEFT");
    }

    @Test
    void theLateDeathOfAHalfOpenLinkTouchesNothing() {
        serve(room -> room.onPresence((member, connected) -> events.add("present " + connected)));
        List<Down> toAnn = inbox(join("ann"));
        network.cut(Duration.ZERO, ofSeconds(10));
        member("ann").send(new Ordered(1));
        sim.run(ofSeconds(100));
        member("ann").send(new Ordered(2));
        settle();
        assertThat(toAnn).containsExactly(new Ordered(1), new Ordered(2));
        assertThat(events).containsExactly("join ann");
        assertThat(server.connections()).isOne();
    }

    @Test
    void aRequestWhoseReplyWasCutOffIsNotRunAgain() {
        AtomicInteger runs = new AtomicInteger();
        serve(room -> room.answer(Twice.class, (from, twice) -> {
            network.cut();
            return runs.incrementAndGet();
        }));
        assertThat(sim.await("the reply", join("ann").request(new Twice(0)).answer()))
                .isOne();
        assertThat(runs).hasValue(1);
    }

    @Test
    void aSendPassesThroughItsStatusesOnBothSides() {
        serve(room -> room.on(Text.class, (from, text) -> {}));
        Client<Up, Down> ann = join("ann");
        List<Delivery> sends = List.of(ann.send(new Text("up")), room.broadcast(new Text("down")));
        assertThat(sends).extracting(Delivery::status).containsOnly(Status.SENDING);
        sim.run(ofMillis(1));
        assertThat(sends).extracting(Delivery::status).containsOnly(Status.SENT);
        settle();
        assertThat(sends).allSatisfy(send -> assertThat(send.delivered()).isCompleted());
    }

    @Test
    void pastTheWindowBothSidesAreToldAndANewSessionStarts() {
        serve(room -> room.onUndelivered((member, lost) -> events.add("down " + lost.message() + " " + lost.status())));
        Client<Up, Down> ann = join("ann");
        List<String> atClient = new ArrayList<>();
        ann.onUndelivered(lost -> atClient.add(lost.message() + " " + lost.status()));
        ann.onSessionLost(why -> atClient.add("lost " + why.code()));

        network.outage(ofSeconds(100));
        Member<Up, Down> first = member("ann");
        ann.send(new Ordered(1));
        first.send(new Ordered(1));
        Call<Integer> call = ann.request(new Twice(1), ofSeconds(500));
        sim.run(ofSeconds(40));
        ann.send(new Ordered(2));
        first.send(new Ordered(2));
        assertThat(ann.send(new Lossy(1)).status()).isEqualTo(Status.NOT_SENT);
        sim.run(ofSeconds(80));

        assertThat(atClient).containsExactly("Ordered[n=1] UNKNOWN", "Ordered[n=2] NOT_SENT", "lost EXPIRED");
        assertThat(call.outcome()).isEqualTo(Outcome.UNKNOWN);
        assertThat(events)
                .containsExactly(
                        "join ann",
                        "down Ordered[n=1] UNKNOWN",
                        "down Ordered[n=2] NOT_SENT",
                        "leave ann EXPIRED",
                        "join ann");
    }

    @Test
    void aRequestThatTimesOutUnsentNeverRuns() {
        serve(room -> room.on(Twice.class, (from, twice) -> events.add("ran")));
        Client<Up, Down> ann = join("ann");
        network.cut().outage(ofSeconds(5));
        settle();
        Call<Integer> call = ann.request(new Twice(1), ofSeconds(1));
        sim.run(ofSeconds(30));
        assertThat(call.outcome()).isEqualTo(Outcome.TIMED_OUT);
        assertThat(call.delivery().status()).isEqualTo(Status.NOT_SENT);
        assertThat(events).containsExactly("join ann");
    }

    @Test
    void aSecondConnectionReplacesTheFirstEvenIfThatMissesTheNews() {
        serve(room -> {});
        Client<Up, Down> first = join("ann");
        network.cut(ofSeconds(2), ofSeconds(2));
        Client<Up, Down> second = sim.connect(as("other").token("ann"));
        sim.run(ofSeconds(30));
        assertThat(first.reason().orElseThrow().code()).isEqualTo(Code.REPLACED);
        assertThat(second.state()).isEqualTo(State.CONNECTED);
        assertThat(events).containsExactly("join ann", "leave ann REPLACED", "join ann");
    }

    @Test
    void aSecondConnectionCanBeRefusedInstead() {
        limits = new Limits() {
            @Override
            public boolean refuseDuplicates() {
                return true;
            }
        };
        serve(room -> {});
        join("ann");
        assertThat(refusalOf(as("ann")).code()).isEqualTo(Code.DUPLICATE);
        assertThat(events).containsExactly("join ann");
    }

    @Test
    void theTokenIsAskedForAtEachAttemptAndMustKeepItsIdentity() {
        serve(room -> {});
        List<String> tokens = new ArrayList<>(List.of("ann", "ann", "bob"));
        Client<Up, Down> ann = sim.connect(as("ann").token(() -> tokens.remove(0)));
        network.cut();
        settle();
        assertThat(ann.state()).isEqualTo(State.CONNECTED);
        network.cut();
        assertThat(sim.await("the refusal", ann.closed()).code()).isEqualTo(Code.FORBIDDEN);
    }

    @Test
    void closingDeliversWhatWasSentBefore() {
        serve(room -> room.on(Up.class, (from, any) -> {}));
        Client<Up, Down> ann = join("ann");
        network.loss(0.3);
        List<Delivery> sends = IntStream.range(0, 40)
                .mapToObj(i -> ann.send(i % 2 == 0 ? Game.ofSize(50_000) : new Game.Unordered(i)))
                .toList();
        ann.close();
        sim.await("the close", ann.closed());
        assertThat(sends).extracting(Delivery::status).containsOnly(Status.DELIVERED);
        assertThat(ann.send(new Text("late")).status()).isEqualTo(Status.NOT_SENT);
    }

    @Test
    void attemptsBackOffWithJitterAndTheFirstConnectionGivesUp() {
        List<Long> attemptsMs = new ArrayList<>();
        Client.Builder<Up, Down> ann = as("bob").token(() -> {
            attemptsMs.add(sim.now().toMillis());
            return "bob";
        });
        assertThat(refusalOf(ann.connectTimeout(ofSeconds(100))).code()).isEqualTo(Code.LINK_LOST);
        List<Long> pauses = IntStream.range(1, attemptsMs.size())
                .mapToObj(i -> attemptsMs.get(i) - attemptsMs.get(i - 1))
                .toList();
        assertThat(pauses.get(0)).isBetween(100L, 200L);
        assertThat(pauses.subList(6, pauses.size()))
                .doesNotHaveDuplicates()
                .allSatisfy(pause -> assertThat(pause).isBetween(5_000L, 10_000L));
    }
}
