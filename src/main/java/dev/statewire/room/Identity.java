package dev.statewire.room;

import dev.statewire.endpoint.Address;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Who a token belongs to, and where it admits.
 *
 * @param subject null when the token names nobody, and the server assigns an identity
 * @param name for display; null for none
 * @param rooms such as {@code chat/lobby}; one that ends in {@code *} stands for all that begin like it
 */
public record Identity(@Nullable String subject, @Nullable String name, List<String> rooms) {
    /** Nobody in particular, admitted everywhere. */
    public static final Identity GUEST = new Identity(null, null, List.of("*"));

    public Identity {
        rooms = List.copyOf(rooms);
    }

    /** Admitted everywhere. */
    public static Identity of(String subject) {
        return new Identity(subject, null, List.of("*"));
    }

    /** To join any room with a free seat takes the right to all of the endpoint's rooms, which admits to its companions too. */
    public boolean admits(Address address) {
        boolean isCompanion = !address.mainEndpoint().equals(address.endpoint());
        return lists(address) || (isCompanion && lists(new Address(address.mainEndpoint(), null)));
    }

    private boolean lists(Address address) {
        String target = address.endpoint() + "/" + (address.room() == null ? "" : address.room());
        return rooms.stream()
                .anyMatch(room -> room.endsWith("*")
                        ? target.startsWith(room.substring(0, room.length() - 1))
                        : address.room() != null && room.equals(target));
    }
}
