package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.Game.Down;
import dev.statewire.Game.Lossy;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Text;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Up;
import dev.statewire.client.Client;
import dev.statewire.session.Call;
import dev.statewire.session.Drop;
import dev.statewire.session.Refusal;
import dev.statewire.session.Status;
import dev.statewire.world.Player;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** What a room's handlers see, and what becomes of those that fail or never rest. */
class HandlersTest extends SimulatedRoom {
    record Gold(int coins) {}

    record Bell(String name) {}

    record Unwritable(int n) {
        @Override
        public int n() {
            throw new IllegalStateException();
        }
    }

    @Test
    void eachKindOfInputSeesTheTimeAtWhichItCame() {
        Consumer<String> note = what -> events.add(what + " at " + room.now().toSeconds());
        serve(room -> {
            room.on(Text.class, (from, text) -> note.accept("message"));
            room.onEvent(Bell.class, bell -> note.accept("event"));
            room.onClose(() -> note.accept("close"));
        });
        Client<Up, Down> ann = join("ann");
        RoomHandle handle = room.handle();
        sim.after(ofSeconds(2), () -> ann.send(new Text("")));
        sim.after(ofSeconds(4), () -> handle.post(new Bell("")));
        sim.after(ofSeconds(6), ann::close);
        sim.run(ofSeconds(7));

        assertThat(events).containsExactly("join ann", "message at 2", "event at 4", "leave ann LEFT", "close at 6");
    }

    @Test
    void anEventGoesToTheHandlerOfItsClassOrElseTheFirstThatFits() {
        serve(room -> {
            room.onEvent(Bell.class, bell -> events.add("bell"));
            room.onEvent(Number.class, number -> events.add("number " + number));
            room.onEvent(Long.class, number -> events.add("long " + number));
        });
        join("ann");
        List.of(1, 2L).forEach(room.handle()::post);
        settle();

        assertThat(events).containsExactly("join ann", "number 1", "long 2");
    }

    @Test
    void aLongChainOfInputsLetsOtherWorkInAndLosesNone() {
        int[] handled = {0};
        serve(room -> room.onUndelivered((member, lost) -> {
            if (++handled[0] < 10_000) {
                member.send(lost.message());
            }
        }));
        join("ann");
        Member<Up, Down> ann = member("ann");
        ann.kick("out");
        ann.send(new Ordered(1));
        int[] seenByOtherWork = {0};
        sim.after(Duration.ZERO, () -> seenByOtherWork[0] = handled[0]);
        settle();

        assertThat(seenByOtherWork[0]).isStrictlyBetween(0, 10_000);
        assertThat(handled[0]).isEqualTo(10_000);
    }

    @Test
    void theEntityOfAClientThatIsRefusedGoesWithIt() {
        endpoint = GAME.withComponents(Gold.class);
        serve(room -> room.onJoin(member -> {
            if (member.id().equals("bob")) {
                throw new Refusal("not you");
            }
        }));
        join("ann");
        refusalOf(as("bob"));

        assertThat(room.world().with(Player.class))
                .containsExactly(member("ann").entity());
    }

    @Test
    void aTicketOfAnEarlierStayDoesNotAnswerTheSameIdentitysNewRequest() {
        List<Ticket<Integer>> tickets = new ArrayList<>();
        serve(room -> room.onRequest(Twice.class, (from, twice, ticket) -> tickets.add(ticket)));
        join("bob").request(new Twice(1));
        settle();
        Call<Integer> second = join("bob").request(new Twice(2));
        settle();

        room.reply(tickets.get(0), 2);
        room.reply(tickets.get(1), 4);
        assertThat(sim.await("the answer", second.answer())).isEqualTo(4);
    }

    @Test
    void aTicketIsRejectedWithItsReasonOrWhenItsAnswerCannotBeSent() {
        List<Ticket<?>> tickets = new ArrayList<>();
        serve(room -> room.onRequest(Twice.class, (from, twice, ticket) -> tickets.add(ticket)));
        Client<Up, Down> ann = join("ann");
        List<Call<Integer>> calls = List.of(ann.request(new Twice(1)), ann.request(new Twice(2)));
        settle();

        room.reject(tickets.get(0), "odd");
        @SuppressWarnings("unchecked")
        Ticket<Object> mistyped = (Ticket<Object>) tickets.get(1);
        assertThatIllegalArgumentException().isThrownBy(() -> room.reply(mistyped, new Unwritable(1)));
        assertThatThrownBy(() -> sim.await("the first", calls.get(0).answer())).hasMessage("odd");
        assertThatThrownBy(() -> sim.await("the second", calls.get(1).answer())).hasMessage("the handler failed");
    }

    @Test
    void aRequestWithNoHandlerIsRejectedByName() {
        serve(room -> {});
        Call<Integer> call = join("ann").request(new Twice(1));

        assertThatThrownBy(() -> sim.await("the answer", call.answer())).hasMessage("the room does not handle Twice");
        assertThat(log.lines).containsExactly("Room game/r: there is no handler for Twice");
    }

    @Test
    void aMemberWhoLeavesTwiceIsHeardOfOnce() {
        serve(room -> {});
        join("ann");
        join("bob");
        Member<Up, Down> bob = member("bob");
        bob.kick("out");
        bob.kick("out again");

        assertThat(events).containsExactly("join ann", "join bob", "leave bob KICKED");
        assertThat(bob.isConnected()).isFalse();
    }

    @Test
    void anUnreliableMessageToAMemberWhoIsAwayIsNotKept() {
        serve(room -> {});
        join("ann");
        network.cut().outage(ofSeconds(5));
        settle();

        assertThat(member("ann").send(new Lossy(1)).status()).isEqualTo(Status.NOT_SENT);
        assertThat(server.counters(GAME).drops(Drop.NO_LINK)).isOne();
    }
}
