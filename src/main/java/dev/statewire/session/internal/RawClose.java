package dev.statewire.session.internal;

import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.CloseStatus;
import dev.statewire.transport.internal.LinkEnd;
import java.util.Optional;

/** A reason as a client with no session gets it: in the WebSocket's close, where a session's client gets a bye. */
public final class RawClose {
    private static final int PROTOCOL_ERROR = 1002;
    private static final int NOT_UTF8 = 1007;
    private static final int POLICY_VIOLATION = 1008;
    private static final int TOO_BIG = 1009;
    private static final int RESTART = 1012;
    private static final int TRY_AGAIN = 1013;

    private RawClose() {}

    /** Has the link's close give this reason, unless it has been given one. */
    public static void explain(Link link, Reason why) {
        explain(link, statusOf(why.code()), why);
    }

    /** The same for a message that is over the limit. */
    public static void explainTooBig(Link link, String problem) {
        explain(link, TOO_BIG, Code.MALFORMED.because(problem));
    }

    private static void explain(Link link, int status, Reason why) {
        explain(link, new CloseStatus(status, why.toString()));
    }

    private static void explain(Link link, CloseStatus status) {
        LinkEnd.of(link).ifPresent(end -> end.explainClose(status));
    }

    /** Has one link's close say what was heard on another, if that was a reason of ours. */
    public static void passOn(Link from, Link to) {
        LinkEnd.of(from)
                .flatMap(LinkEnd::peersClose)
                .filter(status -> reasonOf(status).isPresent())
                .ifPresent(status -> explain(to, status));
    }

    /** The final ones are 4000 more than the nearest status of HTTP. */
    private static int statusOf(Code code) {
        return switch (code) {
            case MALFORMED -> POLICY_VIOLATION;
            case STOPPED -> RESTART;
            case UNAUTHORIZED -> 4401;
            case FORBIDDEN, BANNED, REFUSED -> 4403;
            case NO_ROOM, NO_ENDPOINT -> 4404;
            case FULL, DUPLICATE, REPLACED -> 4409;
            case KICKED, ROOM_CLOSED -> 4410;
            default -> code.next() == Reason.Next.STOP ? 4400 : TRY_AGAIN;
        };
    }

    /** What the peer's close said; empty if there was none, or it gave no reason of ours. */
    public static Optional<Reason> heardOn(Link link) {
        return LinkEnd.of(link).flatMap(LinkEnd::peersClose).flatMap(RawClose::reasonOf);
    }

    private static Optional<Reason> reasonOf(CloseStatus status) {
        String[] parts = status.reason().split(": ", 2);
        Reason said = new Handshake.Bye(parts[0], parts.length == 1 ? "" : parts[1], null).toReason();
        if (said.code() != Code.OTHER) {
            return Optional.of(said);
        }
        return switch (status.code()) {
            case PROTOCOL_ERROR, NOT_UTF8, TOO_BIG -> Optional.of(Code.MALFORMED.because(status.reason()));
            default -> status.code() / 100 == 44 ? Optional.of(Code.OTHER.because(status.reason())) : Optional.empty();
        };
    }
}
