package dev.statewire.session;

import static dev.statewire.Game.GAME;
import static dev.statewire.session.Side.MAX_MESSAGE_BYTES;
import static dev.statewire.session.Side.costing;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Text;
import dev.statewire.endpoint.Channel;
import dev.statewire.session.internal.Malformed;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.internal.Alarm;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What a session holds for a peer that is behind, and what it does at each limit. */
class BufferTest {
    private static final long FIVE_SECONDS_NS = 5_000_000_000L;

    private static Side limitedTo(long bytes) throws Malformed {
        return new Side(GAME, bytes, ByteBudget.unlimited());
    }

    @Test
    void fillsToItsLimitExactly() throws Malformed {
        Side side = limitedTo(2000);
        side.send(costing(1000));
        assertThat(side.send(costing(1001)).status()).isEqualTo(Status.NOT_SENT);
        assertThat(side.send(costing(1000)).status()).isEqualTo(Status.SENDING);
        assertThat(side.session.bufferedBytes()).isEqualTo(2000);
        assertThat(side.events).containsExactly("BUFFER_FULL", "NOT_SENT");
    }

    @Test
    void keepsOnlyItsReserveWhenOthersHaveUsedTheBudget() throws Malformed {
        Side side = new Side(GAME, 1 << 20, new ByteBudget(0));
        side.send(costing(1024));
        assertThat(side.send(costing(1025)).status()).isEqualTo(Status.NOT_SENT);
        assertThat(side.send(costing(1024)).status()).isEqualTo(Status.SENDING);
    }

    @Test
    void repliesMayFillTwiceTheLimitAndThenEndTheSession() throws Malformed {
        Side side = limitedTo(1000);
        side.receive("req 1 Twice {}\nreq 2 Twice {}");
        side.send(costing(1000));
        side.session.answer(side.requests.get(0), costing(1000), null);
        assertThat(side.events).isEmpty();
        side.session.answer(side.requests.get(1), null, null);
        assertThat(side.events).containsExactly("overflow", "BUFFER_FULL");
    }

    @Test
    void drainsOnceWhenHalfIsFree() throws Malformed {
        Side side = limitedTo(2000);
        List.of(700, 300, 1000, 200).forEach(bytes -> side.send(costing(bytes)));
        side.write();
        side.events.clear();
        side.receive("ack 1");
        assertThat(side.session.advance(0)).as("it will look again").isLessThan(Alarm.NEVER);
        assertThat(side.events).isEmpty();
        side.receive("ack 2");
        side.session.advance(0);
        side.session.advance(0);
        assertThat(side.events).containsExactly("drain");
    }

    @Test
    void doesNotDrainUntilTheBudgetLetsItDouble() throws Malformed {
        ByteBudget budget = new ByteBudget(9000);
        Side side = new Side(GAME, 1 << 20, budget);
        side.send(costing(3000));
        budget.add(6000);
        side.send(costing(200));
        side.events.clear();
        budget.add(-5999);
        side.session.advance(0);
        assertThat(side.events).isEmpty();
        budget.add(-1);
        side.session.advance(0);
        assertThat(side.events).containsExactly("drain");
    }

    @Test
    void aHoarderEndsFiveSecondsAfterItLastConfirmedAnything() throws Malformed {
        ByteBudget budget = new ByteBudget(100_000);
        Side side = new Side(GAME, 1 << 20, budget);
        side.send(costing(200));
        side.send(costing(3000));
        side.write();
        budget.add(96_000);
        side.send(costing(200));
        side.events.clear();
        side.session.advance(1);
        side.receive("ack 1");
        side.session.advance(1000);
        side.receive("ack 1");
        side.session.advance(1000 + FIVE_SECONDS_NS - 1);
        assertThat(side.events).isEmpty();
        side.session.advance(1000 + FIVE_SECONDS_NS);
        assertThat(side.events).containsExactly("overflow");
    }

    @Test
    void aSessionThatHoldsNothingIsNoHoarder() throws Malformed {
        ByteBudget overdrawn = new ByteBudget(0);
        overdrawn.add(1);
        Side side = new Side(GAME, 1 << 20, overdrawn);
        side.send(costing(3000));
        side.session.advance(0);
        side.session.advance(FIVE_SECONDS_NS);
        assertThat(side.events).containsExactly("BUFFER_FULL", "NOT_SENT");
    }

    @Test
    void aMessageOneByteOverThePeersLimitIsNotSent() throws Malformed {
        Side side = new Side();
        assertThat(side.send(Game.ofSize(MAX_MESSAGE_BYTES)).status()).isEqualTo(Status.SENDING);
        Delivery over = side.send(Game.ofSize(MAX_MESSAGE_BYTES + 1));
        assertThat(over.problem()).contains("its 40001 bytes are over the limit of 40000");
        assertThat(side.events).containsExactly("TOO_LARGE", "NOT_SENT");
    }

    @Test
    void aLowerLimitFailsWhatWasQueuedBeyondItAndFreesItsRoom() throws Malformed {
        ByteBudget budget = ByteBudget.unlimited();
        Side side = new Side(GAME, 1 << 20, budget);
        side.send(new Ordered(1));
        Delivery large = side.send(Game.ofSize(101));
        side.send(new Ordered(2));
        side.session.limitOutbound(100);
        assertThat(large.status()).isEqualTo(Status.NOT_SENT);
        assertThat(side.write()).containsExactly("msg 1 Ordered {\"n\":1}", "msg 2 Ordered {\"n\":2}");
        side.receive("ack 2");
        assertThat(side.session.bufferedBytes()).isZero();
        assertThat(budget.used()).isZero();
    }

    @Test
    void aChannelThatKeepsTheLatestHoldsItBackOnlyWhileTheBufferIsOverHalfFull() throws Malformed {
        var latest = GAME.withChannel(
                Channel.of(5, Channel.Kind.ORDERED).withOverflow(Channel.Overflow.KEEP_LATEST), Ordered.class);
        Side side = new Side(latest, 2000, ByteBudget.unlimited());
        side.send(new Ordered(1));
        side.write();
        side.send(new Ordered(2));
        assertThat(side.write()).containsExactly("msg 5:2 Ordered {\"n\":2}");

        side.send(costing(1000));
        side.send(new Text("other channels go on"));
        Delivery replaced = side.send(new Ordered(3));
        assertThat(side.write()).hasSize(2).noneMatch(line -> line.contains("Ordered"));
        side.send(new Ordered(4));
        assertThat(replaced.status()).isEqualTo(Status.NOT_SENT);
        side.receive("ack 5:2");
        assertThat(side.write()).containsExactly("msg 5:3 Ordered {\"n\":4}");
    }

    @Test
    void theRingKeepsItsOrderWhenItGrowsWhileWrapped() throws Malformed {
        Side side = new Side();
        IntStream.rangeClosed(1, 3).forEach(n -> side.send(new Ordered(n)));
        side.write();
        side.receive("ack 2");
        IntStream.rangeClosed(4, 300).forEach(n -> side.send(new Ordered(n)));
        assertThat(side.write())
                .isEqualTo(IntStream.rangeClosed(4, 300)
                        .mapToObj(n -> "msg %d Ordered {\"n\":%d}".formatted(n, n))
                        .toList());
        side.receive("ack 300");
        side.send(new Ordered(0));
        assertThat(side.write()).containsExactly("msg 301 Ordered {\"n\":0}");
    }
}
