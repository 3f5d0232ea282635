package dev.statewire.client;

/**
 * What a new client needs to go on as a member, as after its program's restart. It is plain data, and a secret.
 *
 * @param key the client's own, which gives it its identity if its token names nobody
 */
public record SeatKey(String room, String key) {
    @Override
    public String toString() {
        return "a seat in " + room;
    }
}
