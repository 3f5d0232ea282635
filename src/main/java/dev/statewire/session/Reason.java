package dev.statewire.session;

import java.util.Locale;

/**
 * Why a link or a session ended, or was refused.
 *
 * @param message for people; it may hold the other side's text
 */
public record Reason(Code code, String message) {
    /** What a client does about it. */
    public enum Next {
        /** Tries again, keeping its session. */
        RESUME,
        /** Has lost its session, and starts another. */
        REJOIN,
        /** Does not come back. */
        STOP
    }

    /** The kinds of reason. More may be added. */
    public enum Code {
        /** The link died, or could not be opened. Never sent. */
        LINK_LOST(Next.RESUME),
        /** The server is at a limit, or cannot check tokens just now. */
        UNAVAILABLE(Next.RESUME),
        /** The handshake took too long. */
        TIMEOUT(Next.RESUME),
        /** The resume window has passed. */
        EXPIRED(Next.REJOIN),
        /** The receiver fell too far behind. */
        SLOW_READER(Next.REJOIN),
        /** The server stopped. */
        STOPPED(Next.REJOIN),
        /** The client closed. */
        LEFT(Next.STOP),
        /** The server removed the member. */
        KICKED(Next.STOP),
        /** The same identity joined again. */
        REPLACED(Next.STOP),
        /** The same identity is connected already. */
        DUPLICATE(Next.STOP),
        ROOM_CLOSED(Next.STOP),
        /** The room's code, or the transport, said no. */
        REFUSED(Next.STOP),
        /** All the room's seats are taken. */
        FULL(Next.STOP),
        /** The room does not exist and may not be made, or its name is invalid. */
        NO_ROOM(Next.STOP),
        /** The server does not serve the endpoint, or not over this transport or port. */
        NO_ENDPOINT(Next.STOP),
        /** The two sides differ in wire version, protocol version or codec. */
        VERSION(Next.STOP),
        /** The token is missing or bad. */
        UNAUTHORIZED(Next.STOP),
        /** The token is good, but not for this room or session. */
        FORBIDDEN(Next.STOP),
        /** One side broke the protocol, or the connect message is missing or invalid. */
        MALFORMED(Next.STOP),
        /** A code from a newer server. */
        OTHER(Next.STOP),
        /** The room keeps this identity out for a time. */
        BANNED(Next.STOP);

        private final Next next;

        Code(Next next) {
            this.next = next;
        }

        /** What a client does after a reason of this kind. */
        public Next next() {
            return next;
        }

        /** A reason of this kind, with a message for people, which may be empty. */
        public Reason because(String message) {
            return new Reason(this, message);
        }
    }

    @Override
    public String toString() {
        return code.name().toLowerCase(Locale.ROOT) + (message.isEmpty() ? "" : ": " + message);
    }
}
