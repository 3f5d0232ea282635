package dev.statewire.matchmaking;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.Internal;
import dev.statewire.matchmaking.QueueProtocol.Vacancy;
import dev.statewire.world.World;
import java.time.Duration;
import java.util.Optional;

/**
 * One game's queue, for its operator.
 *
 * @param waiting the players who have not been told of a match
 * @param medianWaitMs how long they have waited so far; 0 if nobody waits, as is the longest
 * @param starting the matches that are formed, and wait for their room or their players
 * @param openSeats those that running rooms have asked to have filled
 */
@Internal
public record QueueReport(int waiting, long medianWaitMs, long longestWaitMs, int starting, int openSeats) {
    /** Of a queue whose room does not run. */
    public static final QueueReport IDLE = new QueueReport(0, 0, 0, 0, 0);

    /** The queue's room; empty if the endpoint is not a queue's. */
    public static Optional<Address> roomOf(Endpoint<?, ?> endpoint) {
        return endpoint.connectType()
                .filter(Seek.class::equals)
                .map(seek -> new Address(endpoint.name(), QueueProtocol.ROOM));
    }

    /** Whether a queue has made this room of its game. */
    public static boolean isMatch(Address room) {
        return room.room() != null && Offers.MATCH_NAME.matcher(room.room()).matches();
    }

    /** On the thread of the queue's room. */
    public static QueueReport of(World queue, Duration age) {
        long[] waitsMs = queue.with(Tickets.Place.class).stream()
                .map(ticket -> queue.get(ticket, Tickets.Place.class))
                .filter(place -> place.standing().stage() == Standing.Stage.WAITING)
                .mapToLong(place -> age.toMillis() - place.sinceMs())
                .sorted()
                .toArray();
        int waiting = waitsMs.length;
        return new QueueReport(
                waiting,
                waiting == 0 ? 0 : waitsMs[(waiting - 1) / 2],
                waiting == 0 ? 0 : waitsMs[waiting - 1],
                (int) queue.with(Offers.Offer.class).stream()
                        .filter(offer -> !queue.get(offer, Offers.Offer.class).replacing())
                        .count(),
                queue.with(Openings.Wanted.class).stream()
                        .flatMap(room -> queue.get(room, Openings.Wanted.class).vacancies().stream())
                        .mapToInt(Vacancy::seats)
                        .sum());
    }
}
