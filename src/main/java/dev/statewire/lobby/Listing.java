package dev.statewire.lobby;

/**
 * One room in a list.
 *
 * @param players those who are reconnecting included
 * @param free the seats that are neither taken nor reserved
 * @param open as {@link dev.statewire.room.Room#setOpen} has it
 * @param created when it was first listed, in milliseconds since 1970
 * @param card what the room has {@linkplain Lobby#list published}
 */
public record Listing<L>(String room, int players, int seats, int free, boolean open, long created, L card) {
    <T> Listing<T> withCard(T other) {
        return new Listing<>(room, players, seats, free, open, created, other);
    }
}
