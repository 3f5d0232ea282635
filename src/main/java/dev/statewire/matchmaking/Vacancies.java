package dev.statewire.matchmaking;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.Json;
import dev.statewire.matchmaking.QueueProtocol.AskForPlayers;
import dev.statewire.matchmaking.QueueProtocol.Vacancy;
import dev.statewire.room.Member;
import dev.statewire.room.Room;
import dev.statewire.session.Refusal;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The replacements that a game's room wants. It keeps the queue's copy up to date, with one call under way at a time. It is
 * one of the room's states, and its name is stored.
 */
final class Vacancies {
    /** Of each of the two lists. */
    private static final int MAX_COUNT = 256;

    private final List<Vacancy> wanted = new ArrayList<>();
    /** Those who have left, or have not come. The oldest are forgotten. */
    private final Set<String> barred = new LinkedHashSet<>();

    /** What the queue was last sent, and whether it may have changed its copy since. */
    private List<Vacancy> sent = List.of();

    private boolean stale;
    private boolean calling;
    /** Whether a seat that was offered, and not taken, is asked for again. */
    private boolean asking;

    private boolean hadPlayers;
    /** How many players the room has, but for those who have yet to be settled in by their offer. */
    private transient LongSupplier players = () -> 0;

    static Vacancies of(Room<?, ?> room) {
        return room.state(Vacancies.class, Vacancies::new);
    }

    void attach(Room<?, ?> room, Address queue, Endpoint<?, ?> game, LongSupplier settledPlayers) {
        players = settledPlayers;
        room.onRestore(() -> stale |= !sent.isEmpty()); // The queue may have lost its data.
        room.calls().onAnswer(AskForPlayers.class, (call, answer) -> calling = false);
        room.afterEachInput(() -> {
            hadPlayers = hadPlayers || players.getAsLong() > 0;
            wanted.removeIf(vacancy -> vacancy.leaver() != null && Roster.isPlayer(room, vacancy.leaver()));
            if (!calling) {
                publish(room, queue, game);
            }
        });
        // Nothing runs after the close, so that does not wait its turn.
        room.onClose(() -> {
            clear();
            publish(room, queue, game);
        });
    }

    /** @param leaver null unless it is to be taken back when that player returns */
    void add(
            Room<?, ?> room,
            @Nullable String leaver,
            int team,
            int seats,
            double rating,
            Map<String, String> properties) {
        if (leaver != null) {
            bar(leaver);
            wanted.removeIf(vacancy -> leaver.equals(vacancy.leaver()));
        }
        if (wanted.size() >= MAX_COUNT) {
            throw new Refusal("the room has " + MAX_COUNT + " open requests for players");
        }
        wanted.add(
                new Vacancy(leaver, team, seats, rating, properties, room.now().toMillis()));
        asking = true;
    }

    void bar(String player) {
        if (barred.add(player) && barred.size() > MAX_COUNT) {
            barred.remove(barred.iterator().next());
        }
    }

    void clear() {
        wanted.clear();
        asking = false;
    }

    /** Whether all have left, as at the end of a game. It then wants nobody, unless one of them comes back. */
    boolean isDeserted() {
        return hadPlayers && players.getAsLong() == 0;
    }

    boolean isOpenFor(String leaver) {
        return wanted.stream().anyMatch(vacancy -> leaver.equals(vacancy.leaver()));
    }

    /** Gives the seats that this party fills; nothing if the queue's copy was behind. */
    Optional<Vacancy> take(Room<?, ?> room, int team, List<Entrant> party) {
        stale = true;
        party.stream().map(Entrant::id).filter(room::isBanned).forEach(this::bar);
        if (isDeserted()
                || party.size() > room.seats().free()
                || party.stream()
                        .anyMatch(player -> barred.contains(player.id()) || Roster.isPlayer(room, player.id()))) {
            return Optional.empty();
        }
        for (int i = 0; i < wanted.size(); i++) {
            Vacancy vacancy = wanted.get(i);
            if (vacancy.team() == team && vacancy.seats() >= party.size()) {
                wanted.set(i, vacancy.withSeats(vacancy.seats() - party.size()));
                wanted.removeIf(each -> each.seats() == 0);
                return Optional.of(vacancy.withSeats(party.size()));
            }
        }
        return Optional.empty();
    }

    void giveBack(Vacancy unfilled) {
        if (asking) {
            wanted.add(0, unfilled);
        }
    }

    private void publish(Room<?, ?> room, Address queue, Endpoint<?, ?> game) {
        List<Vacancy> now = wanted.isEmpty() || isDeserted()
                ? List.of()
                : within(room.seats().free());
        if (now.equals(sent) && !stale) {
            return;
        }
        JsonNode options = game.options()
                .<JsonNode>map(declared -> Json.mapper().valueToTree(room.options(declared.type())))
                .orElse(null);
        List<String> unwanted = Stream.concat(
                        barred.stream(),
                        room.members().stream()
                                .filter(member -> !member.isSpectator())
                                .map(Member::id))
                .toList();
        room.calls()
                .call(
                        queue,
                        new AskForPlayers(
                                room.name(), options, now, unwanted, room.now().toMillis()));
        sent = now;
        stale = false;
        calling = true;
    }

    /** Others may have joined by themselves. */
    private List<Vacancy> within(int freeSeats) {
        List<Vacancy> fitting = new ArrayList<>();
        int left = freeSeats;
        for (int i = 0; i < wanted.size() && left > 0; i++) {
            fitting.add(wanted.get(i).withSeats(Math.min(left, wanted.get(i).seats())));
            left -= wanted.get(i).seats();
        }
        return fitting;
    }
}
