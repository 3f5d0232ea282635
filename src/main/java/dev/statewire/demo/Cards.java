package dev.statewire.demo;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.endpoint.Request;
import java.util.List;

/** What the card table and its clients agree on. A card is a number: 13 times its suit, plus its rank. */
final class Cards {
    static final int DECK_SIZE = 52;
    static final int HAND_SIZE = 5;

    sealed interface Up {}

    record Join(String nickname) implements Up {}

    record Deal() implements Up, Request<Void> {}

    record Play(int card) implements Up, Request<Void> {}

    record Undo() implements Up, Request<Void> {}

    record Reveal() implements Up, Request<Void> {}

    record NextRound() implements Up, Request<Void> {}

    enum Phase {
        /** The hash of the shuffle's seed is public, and no card is dealt. */
        PROMISED,
        PLAYING,
        /** The seed is public. */
        REVEALED
    }

    /** {@code dealtTo} has the nicknames by place. Place 0 got the first cards of the deck, and so on. */
    record Table(Phase phase, List<String> dealtTo, List<Played> pile) {}

    record Played(int place, int card) {}

    record Guest(String nickname) {}

    /** What everyone knows of a member who was dealt in. */
    record Seat(int place, int cardsLeft) {}

    /** Only its holder gets it. */
    record Hand(List<Integer> cards) {}

    static final Endpoint<Up, NoMessages> ENDPOINT = Endpoint.of("cards", Up.class, NoMessages.class)
            .withConnect(Join.class)
            .withComponents(Table.class, Guest.class, Seat.class, Hand.class);

    private Cards() {}
}
