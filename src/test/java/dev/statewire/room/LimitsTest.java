package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game;
import dev.statewire.Game.Down;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Text;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.endpoint.Channel;
import dev.statewire.session.Call;
import dev.statewire.session.Delivery;
import dev.statewire.session.Status;
import dev.statewire.testkit.Network;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LimitsTest extends SimulatedRoom {
    private static final int KIB = 1024;

    private void serveWithSmallBuffers(Channel.Overflow overflow) {
        endpoint = GAME.withChannel(Channel.ORDERED.withOverflow(overflow), Text.class);
        limits = new Limits() {
            @Override
            public long sessionBufferBytes() {
                return 100 * KIB;
            }
        };
        serve(room -> room.onDrain(member -> events.add("drained " + member)));
    }

    @Test
    void oneStalledReaderAfterAnotherCannotStarveAQuickOne() {
        limits = new Limits() {
            @Override
            public long sessionBufferBytes() {
                return 400_000;
            }

            @Override
            public long serverBufferBytes() {
                return 1_000_000;
            }
        };
        serve(room -> room.onUndelivered((member, report) -> {}));
        List<Down> quick = inbox(join("bob"));
        for (int i = 0; i < 1_200; i++) {
            if (i % 20 == 0) {
                Network dead = sim.network();
                sim.connect(sim.client(endpoint, dead).room("r").token("stalled" + i));
                dead.outage(ofMinutes(10));
            }
            room.broadcast(Game.ofSize(2_000));
            sim.run(ofMillis(100));
        }
        assertThat(quick).hasSize(1_200);
        assertThat(events).contains("leave stalled0 SLOW_READER");
    }

    @Test
    void stalledReadersCannotStarveAFarOneWhoHasMuchUnderWay() {
        limits = new Limits() {
            @Override
            public long sessionBufferBytes() {
                return 600 * KIB;
            }

            @Override
            public long serverBufferBytes() {
                return 8192 * KIB;
            }
        };
        serve(room -> room.onUndelivered((member, report) -> {}));
        List<Down> far = inbox(join("ann"));
        network.latency(ofMillis(300));
        for (int i = 0; i < 900; i++) {
            if (i % 20 == 0) {
                Network dead = sim.network();
                sim.connect(sim.client(endpoint, dead).room("r").token("stalled" + i));
                dead.outage(ofMinutes(10));
            }
            room.broadcast(Game.ofSize(16 * KIB));
            sim.run(ofMillis(100));
        }
        settle();
        assertThat(far.size()).isEqualTo(900);
    }

    @Test
    void aSlowReadersSendsAreRefusedAndNobodyElsesAre() {
        serveWithSmallBuffers(Channel.Overflow.REFUSE);
        List<Down> toAnn = inbox(join("ann"));
        List<Down> toBob = inbox(join("bob"));
        network.outage(ofSeconds(10));
        List<Delivery> sends = new ArrayList<>();
        for (int i = 0; i < 6; i++) {
            sends.add(room.broadcast(Game.ofSize(40 * KIB)));
            settle();
        }
        assertThat(toBob).hasSize(6);
        assertThat(member("ann").send(Game.ofSize(40 * KIB)).problem()).contains("the buffer is full");
        sim.run(ofSeconds(10));
        assertThat(toAnn).hasSize(2);
        assertThat(sends).extracting(Delivery::status).startsWith(Status.DELIVERED, Status.DELIVERED, Status.UNKNOWN);
        assertThat(events).endsWith("drained ann");
    }

    @Test
    void aSlowReaderCanGetTheLatestOfEachType() {
        serveWithSmallBuffers(Channel.Overflow.KEEP_LATEST);
        List<Down> toAnn = inbox(join("ann"));
        member("ann").send(new Ordered(-2));
        member("ann").send(new Ordered(-1));
        settle();
        network.cut().outage(ofSeconds(5));
        settle();
        member("ann").send(new Text("kept"));
        List<Delivery> sends = IntStream.range(0, 5000)
                .mapToObj(n -> member("ann").send(new Ordered(n)))
                .toList();
        sim.run(ofSeconds(30));
        assertThat(toAnn).containsExactly(new Ordered(-2), new Ordered(-1), new Text("kept"), new Ordered(4999));
        assertThat(sends.get(0).status()).isEqualTo(Status.NOT_SENT);
    }

    @Test
    void aSlowReaderCanBeClosed() {
        serveWithSmallBuffers(Channel.Overflow.CLOSE);
        Client<Up, Down> ann = join("ann");
        ann.onSessionLost(why -> events.add("lost " + why.code()));
        List<Down> toAnn = inbox(ann);
        IntStream.range(0, 3).forEach(i -> member("ann").send(Game.ofSize(40 * KIB)));
        member("ann").send(new Text("past the gap"));
        settle();
        assertThat(toAnn).hasSize(2);
        assertThat(events).containsExactly("join ann", "leave ann SLOW_READER", "lost SLOW_READER", "join ann");
    }

    @Test
    void anOverflowBeforeConnectingLosesThatSessionAndDoesNotConnect() {
        serveWithSmallBuffers(Channel.Overflow.CLOSE);
        Client<Up, Down> bob = as("bob").bufferBytes(100 * KIB).build();
        List<Delivery> sends = IntStream.range(0, 3)
                .mapToObj(i -> bob.send(Game.ofSize(40 * KIB)))
                .toList();
        settle();
        assertThat(sends).extracting(Delivery::status).containsOnly(Status.NOT_SENT);
        assertThat(bob.state()).isEqualTo(State.DISCONNECTED);
    }

    @Test
    void theLatestMessageIsKeptEvenWhenTheBufferIsFull() {
        serveWithSmallBuffers(Channel.Overflow.KEEP_LATEST);
        List<Down> toAnn = inbox(join("ann"));
        for (int size = 60 * KIB; size < 60 * KIB + 5; size++) {
            member("ann").send(Game.ofSize(size));
            sim.run(ofMillis(5));
        }
        settle();
        assertThat(toAnn).last().isEqualTo(Game.ofSize(60 * KIB + 4));
    }

    @Test
    void aDrainIsReportedOnlyOnceTheRefusedMessageWouldFit() {
        serveWithSmallBuffers(Channel.Overflow.REFUSE);
        join("ann");
        network.outage(ofSeconds(5));
        member("ann").send(Game.ofSize(30 * KIB));
        member("ann").send(Game.ofSize(80 * KIB));
        settle();
        assertThat(events).containsExactly("join ann");
        sim.run(ofSeconds(5));
        assertThat(events).containsExactly("join ann", "drained ann");
    }

    @Test
    void aSmallReplyGoesOutEvenWhenSlowReadersHoldTheServersBuffer() {
        limits = new Limits() {
            @Override
            public long serverBufferBytes() {
                return 4096 * KIB;
            }
        };
        List<Ticket<Integer>> tickets = new ArrayList<>();
        serve(room -> room.onRequest(Twice.class, (from, twice, ticket) -> tickets.add(ticket)));
        Client<Up, Down> bob = join("bob");
        IntStream.range(0, 20).forEach(i -> sim.connect(as("ann").token("slow" + i)));
        network.outage(ofSeconds(10));
        for (int size = 1000 * KIB; size > 50; size /= 2) {
            room.broadcastExcept(member("bob"), Game.ofSize(size));
            for (Member<Up, Down> slow : room.members().subList(1, 21)) {
                slow.send(Game.ofSize(size));
            }
        }
        Call<Integer> call = bob.request(new Twice(1));
        settle();
        room.reply(tickets.get(0), 2);
        settle();
        assertThat(call.answer()).isCompletedWithValue(2);
    }

    @Test
    void slowReadersCannotUseUpTheWholeServersBuffer() {
        limits = new Limits() {
            @Override
            public long serverBufferBytes() {
                return 4096 * KIB;
            }
        };
        serve(room -> room.onDrain(member -> {}));
        List<Down> toBob = inbox(join("bob"));
        IntStream.range(0, 20).forEach(i -> sim.connect(as("ann").token("slow" + i)));
        network.outage(ofSeconds(10));
        for (int round = 0; round < 200; round++) {
            room.members().forEach(member -> member.send(Game.ofSize(10 * KIB)));
            assertThat(server.bufferedBytes()).isLessThanOrEqualTo(4096 * KIB);
            sim.run(ofMillis(10));
        }
        assertThat(toBob).hasSize(200);
    }

    @Test
    void aClientPastItsRateIsSlowedAndLosesNothing() {
        limits = new Limits() {
            @Override
            public int messagesPerSecond() {
                return 100;
            }
        };
        List<Integer> arrived = new ArrayList<>();
        serve(room -> room.on(Ordered.class, (from, message) -> arrived.add(message.n())));
        Client<Up, Down> bob = join("bob");
        for (int n = 0; n < 2000; n++) {
            bob.send(new Ordered(n));
            sim.run(ofMillis(1));
        }
        assertThat(arrived).hasSizeBetween(290, 310);
        sim.run(ofSeconds(20));
        assertThat(arrived).isEqualTo(IntStream.range(0, 2000).boxed().toList());
    }

    @Test
    void connectionsAndRoomsPastTheirLimitsWaitForAPlace() {
        limits = new Limits() {
            @Override
            public int connections() {
                return 2;
            }

            @Override
            public int rooms() {
                return 1;
            }
        };
        serve(room -> {});
        join("ann");
        assertThat(refusalOf(as("bob").room("other")).message()).contains("limit of 1 rooms");
        Client<Up, Down> bob = join("bob");
        assertThat(refusalOf(as("cy")).message()).contains("limit of 2 connections");
        bob.close();
        assertThat(join("cy").state()).isEqualTo(State.CONNECTED);
    }

    @Test
    void aPolledClientKeepsItsEventsForTheNextFrameWithinABound() {
        serve(room -> room.onDrain(member -> {}));
        Client<Up, Down> bob = sim.connect(as("bob").polled().bufferBytes(100 * KIB));
        List<Down> toBob = inbox(bob);
        IntStream.range(0, 100).forEach(i -> member("bob").send(Game.ofSize(20 * KIB)));
        settle();
        assertThat(toBob).isEmpty();
        bob.poll();
        assertThat(toBob).hasSizeBetween(5, 8);
        sim.await("the rest", () -> bob.poll() >= 0 && toBob.size() == 100);
    }
}
