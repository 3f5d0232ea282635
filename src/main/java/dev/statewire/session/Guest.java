package dev.statewire.session;

/**
 * A player whose identity the server has made.
 *
 * @param token proves it, for good. Whoever has it is this guest.
 */
public record Guest(String id, String name, String token) {
    @Override
    public String toString() {
        return id;
    }
}
