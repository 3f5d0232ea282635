package dev.statewire.demo;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.statewire.client.Client;
import dev.statewire.demo.Cards.Deal;
import dev.statewire.demo.Cards.Guest;
import dev.statewire.demo.Cards.Hand;
import dev.statewire.demo.Cards.Join;
import dev.statewire.demo.Cards.NextRound;
import dev.statewire.demo.Cards.Play;
import dev.statewire.demo.Cards.Played;
import dev.statewire.demo.Cards.Reveal;
import dev.statewire.demo.Cards.Seat;
import dev.statewire.demo.Cards.Table;
import dev.statewire.demo.Cards.Undo;
import dev.statewire.demo.Cards.Up;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.endpoint.Request;
import dev.statewire.testkit.Simulation;
import dev.statewire.world.Commitment;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CardsRoomTest {
    private final Simulation sim = new Simulation(1);
    private final Client<Up, NoMessages> ann;
    private final Client<Up, NoMessages> bob;

    CardsRoomTest() {
        sim.server(new CardsRoom());
        ann = join("Ann");
        bob = join("Bob");
    }

    @Test
    void aHandStaysHiddenThroughPlayAndUndo() {
        ask(ann, new Deal());
        List<Integer> dealt = hand(ann);
        ask(ann, new Play(dealt.get(0)));
        assertThat(seen(Table.class).pile()).containsExactly(new Played(0, dealt.get(0)));
        assertThat(seen(Seat.class)).isEqualTo(new Seat(0, 4));
        assertThat(bob.world().with(Hand.class))
                .containsExactly(bob.world().self().orElseThrow());

        ask(bob, new Undo());
        assertThat(hand(ann)).isEqualTo(dealt);
        assertThat(seen(Table.class).pile()).isEmpty();
        assertThat(bob.world().with(Hand.class))
                .containsExactly(bob.world().self().orElseThrow());
    }

    @Test
    void theRevealedSeedIsThePromisedOneAndGivesTheDeal() {
        Commitment promised = seen(Commitment.class);
        ask(ann, new Deal());
        assertThat(seen(Commitment.class).seed()).isNull();
        ask(bob, new Reveal());

        List<Integer> deck = new ArrayList<>(IntStream.range(0, 52).boxed().toList());
        seen(Commitment.class).verify().orElseThrow().shuffle(deck);
        assertThat(seen(Commitment.class).hash()).isEqualTo(promised.hash());
        assertThat(hand(ann)).isEqualTo(deck.subList(0, 5));
        assertThat(hand(bob)).isEqualTo(deck.subList(5, 10));
    }

    @Test
    void undoNeverBringsBackARevealedSeed() {
        ask(ann, new Deal());
        ask(ann, new Play(hand(ann).get(0)));
        ask(ann, new Reveal());
        String old = seen(Commitment.class).hash();
        assertThatThrownBy(() -> ask(ann, new Undo())).hasMessageContaining("this point of the round");

        ask(ann, new NextRound());
        assertThat(ann.world().with(Hand.class)).isEmpty();
        ask(ann, new Deal());
        assertThatThrownBy(() -> ask(ann, new Undo())).hasMessageContaining("no card has been played");
        assertThat(seen(Commitment.class).hash()).isNotEqualTo(old);
    }

    @Test
    void aLatecomerKeepsAPlaceThroughAnUndoButPlaysNoCard() {
        ask(ann, new Deal());
        ask(ann, new Play(hand(ann).get(0)));
        Client<Up, NoMessages> cat = join("Cat");
        ask(cat, new Undo());

        assertThat(cat.world().self().orElseThrow().get(Guest.class)).isEqualTo(new Guest("Cat"));
        assertThatThrownBy(() -> ask(cat, new Play(hand(ann).get(0)))).hasMessageContaining("not in your hand");
        assertThatThrownBy(() -> ask(bob, new Play(hand(ann).get(0)))).hasMessageContaining("not in your hand");
    }

    @Test
    void aBlankNicknameIsRefused() {
        assertThatThrownBy(() -> join(" ")).hasMessageContaining("nickname");
    }

    private Client<Up, NoMessages> join(String nickname) {
        var client = sim.connect(sim.client(Cards.ENDPOINT).room("r").connectMessage(new Join(nickname)));
        sim.await("the table", client.world()::isSynced);
        return client;
    }

    private void ask(Client<Up, NoMessages> client, Request<Void> request) {
        sim.await("the answer", client.request(request).answer());
        sim.run(ofSeconds(1));
    }

    private static List<Integer> hand(Client<Up, NoMessages> client) {
        return client.world().self().orElseThrow().get(Hand.class).cards();
    }

    /** The oldest such component, as Bob sees it. */
    private <C extends Record> C seen(Class<C> type) {
        return bob.world().with(type).get(0).get(type);
    }
}
