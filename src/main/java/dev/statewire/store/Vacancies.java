package dev.statewire.store;

import dev.statewire.endpoint.Address;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Chooses rooms for the clients of one server who ask for any. Safe for any thread. */
final class Vacancies {
    private static final class Seats {
        final Set<String> seated = new HashSet<>();

        /** Those who were sent to the room, and have yet to arrive. */
        final Set<String> coming = new HashSet<>();

        int free;
    }

    private record Pool(String endpoint, String name) {
        static Pool of(Address room) {
            return new Pool(room.endpoint(), room.pool());
        }
    }

    private record Player(String endpoint, String id) {}

    private final Map<Address, Seats> rooms = new HashMap<>();
    /** Holds no empty set, since clients make pools up. */
    private final Map<Pool, Set<Address>> vacant = new HashMap<>();

    private final Map<Player, Address> roomOf = new HashMap<>();

    synchronized Optional<Address> match(RoomStore.Seeker seeker) {
        Player player = new Player(seeker.endpoint(), seeker.id());
        Address own = roomOf.get(player);
        if (own != null && own.pool().equals(seeker.pool()) && !seeker.barred().contains(own)) {
            return Optional.of(own);
        }
        Address address = vacant.getOrDefault(new Pool(seeker.endpoint(), seeker.pool()), Set.of()).stream()
                .filter(room -> !seeker.barred().contains(room))
                .findFirst()
                .orElse(null);
        if (address == null) {
            if (seeker.newName() == null) {
                return Optional.empty();
            }
            address = new Address(seeker.endpoint(), seeker.newName());
            seatsOf(address).free = seeker.seats();
        }
        seatsOf(address).coming.add(seeker.id());
        roomOf.put(player, address);
        update(address);
        return Optional.of(address);
    }

    synchronized void seat(Address address, Collection<String> ids, boolean seated, int free) {
        Seats seats = seatsOf(address);
        seats.free = free;
        for (String id : ids) {
            seats.coming.remove(id);
            if (seated) {
                seats.seated.add(id);
                roomOf.put(new Player(address.endpoint(), id), address);
            } else {
                seats.seated.remove(id);
                roomOf.remove(new Player(address.endpoint(), id), address);
            }
        }
        update(address);
    }

    synchronized boolean has(Address address) {
        return rooms.containsKey(address);
    }

    synchronized void remove(Address address) {
        Seats seats = rooms.remove(address);
        if (seats != null) {
            withdraw(address);
            Stream.concat(seats.seated.stream(), seats.coming.stream())
                    .forEach(id -> roomOf.remove(new Player(address.endpoint(), id), address));
        }
    }

    private void update(Address address) {
        if (seatsOf(address).free > seatsOf(address).coming.size()) {
            vacant.computeIfAbsent(Pool.of(address), first -> new LinkedHashSet<>())
                    .add(address);
        } else {
            withdraw(address);
        }
    }

    private Seats seatsOf(Address address) {
        return rooms.computeIfAbsent(address, first -> new Seats());
    }

    private void withdraw(Address address) {
        vacant.computeIfPresent(Pool.of(address), (pool, rest) -> rest.remove(address) && rest.isEmpty() ? null : rest);
    }
}
