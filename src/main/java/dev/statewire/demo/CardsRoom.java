package dev.statewire.demo;

import dev.statewire.demo.Cards.Deal;
import dev.statewire.demo.Cards.Guest;
import dev.statewire.demo.Cards.Hand;
import dev.statewire.demo.Cards.Join;
import dev.statewire.demo.Cards.NextRound;
import dev.statewire.demo.Cards.Phase;
import dev.statewire.demo.Cards.Play;
import dev.statewire.demo.Cards.Played;
import dev.statewire.demo.Cards.Reveal;
import dev.statewire.demo.Cards.Seat;
import dev.statewire.demo.Cards.Table;
import dev.statewire.demo.Cards.Undo;
import dev.statewire.demo.Cards.Up;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.room.Member;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import dev.statewire.session.Refusal;
import dev.statewire.world.Audience;
import dev.statewire.world.Entity;
import dev.statewire.world.World;
import io.quarkus.arc.lookup.LookupIfProperty;
import jakarta.enterprise.context.ApplicationScoped;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A card table with hidden hands, a shuffle that players can check, and undo. */
@ApplicationScoped
@LookupIfProperty(name = "statewire.mode", stringValue = "demo")
class CardsRoom implements RoomType<Up, NoMessages> {
    private static final String SHUFFLE = "shuffle";

    @Override
    public Endpoint<Up, NoMessages> endpoint() {
        return Cards.ENDPOINT;
    }

    @Override
    public int seats() {
        return Cards.DECK_SIZE / Cards.HAND_SIZE;
    }

    @Override
    public Duration keepEmpty() {
        return Duration.ofMinutes(1);
    }

    @Override
    public void setUp(Room<Up, NoMessages> room) {
        World world = room.world();
        room.onCreate(() -> promise(world, world.spawn()));
        room.onJoin(member -> world.set(
                member.entity(),
                new Guest(Nicknames.checked(member.connectMessage(Join.class).nickname()))));

        room.on(Deal.class, (from, deal) -> deal(world, tableIn(world, Phase.PROMISED), room.members()));
        room.on(Play.class, (from, play) -> play(world, tableIn(world, Phase.PLAYING), from.entity(), play.card()));
        room.on(Undo.class, (from, undo) -> {
            // Only within a round: a snapshot from before a reveal would bring back a seed that everyone knows.
            tableIn(world, Phase.PLAYING);
            if (!world.snapshots().undo()) {
                throw new Refusal("no card has been played");
            }
        });
        room.on(Reveal.class, (from, reveal) -> {
            Entity table = tableIn(world, Phase.PLAYING);
            world.update(table, Table.class, was -> new Table(Phase.REVEALED, was.dealtTo(), was.pile()));
            world.reveal(SHUFFLE);
        });
        room.on(NextRound.class, (from, next) -> promise(world, tableIn(world, Phase.REVEALED)));
    }

    /** Clears the table. Asking for the secret stream publishes the hash of its seed. */
    private static void promise(World world, Entity table) {
        for (Entity player : world.with(Seat.class)) {
            world.remove(player, Seat.class);
            world.remove(player, Hand.class);
        }
        world.set(table, new Table(Phase.PROMISED, List.of(), List.of()));
        world.secret(SHUFFLE);
        world.snapshots().keep(0);
        world.snapshots().keep(Cards.DECK_SIZE);
    }

    private static void deal(World world, Entity table, List<Member<Up, NoMessages>> players) {
        List<Integer> deck =
                new ArrayList<>(IntStream.range(0, Cards.DECK_SIZE).boxed().toList());
        world.secret(SHUFFLE).shuffle(deck);
        List<String> dealtTo = new ArrayList<>();
        for (Member<Up, NoMessages> player : players) {
            int place = dealtTo.size();
            List<Integer> cards = List.copyOf(deck.subList(place * Cards.HAND_SIZE, (place + 1) * Cards.HAND_SIZE));
            world.set(player.entity(), new Hand(cards), Audience.only(player.id()));
            world.set(player.entity(), new Seat(place, cards.size()));
            dealtTo.add(world.get(player.entity(), Guest.class).nickname());
        }
        world.set(table, new Table(Phase.PLAYING, dealtTo, List.of()));
    }

    private static void play(World world, Entity table, Entity player, int card) {
        Hand hand = world.find(player, Hand.class)
                .filter(held -> held.cards().contains(card))
                .orElseThrow(() -> new Refusal("that card is not in your hand"));
        world.snapshots().take("before card " + card);
        List<Integer> rest = hand.cards().stream().filter(held -> held != card).toList();
        int place = world.get(player, Seat.class).place();
        world.set(player, new Hand(rest));
        world.set(player, new Seat(place, rest.size()));
        Table was = world.get(table, Table.class);
        List<Played> pile = Stream.concat(was.pile().stream(), Stream.of(new Played(place, card)))
                .toList();
        world.set(table, new Table(Phase.PLAYING, was.dealtTo(), pile));
    }

    private static Entity tableIn(World world, Phase phase) {
        Entity table = world.with(Table.class).get(0);
        if (world.get(table, Table.class).phase() != phase) {
            throw new Refusal("that cannot be done at this point of the round");
        }
        return table;
    }
}
