package dev.statewire.room.placement;

import dev.statewire.endpoint.Address;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Which of this server's rooms each identity is in. Safe for any thread. */
public final class Whereabouts {
    /** Most are in one room, and none is in many. */
    private final Map<String, List<Address>> rooms = new HashMap<>();

    synchronized void track(Address room, Collection<String> identities, boolean present) {
        for (String identity : identities) {
            List<Address> now = Stream.concat(
                            of(identity).stream().filter(other -> !other.equals(room)),
                            present ? Stream.of(room) : Stream.empty())
                    .toList();
            if (now.isEmpty()) {
                rooms.remove(identity);
            } else {
                rooms.put(identity, now);
            }
        }
    }

    synchronized List<Address> of(String identity) {
        return rooms.getOrDefault(identity, List.of());
    }
}
