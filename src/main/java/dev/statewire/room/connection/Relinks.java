package dev.statewire.room.connection;

import dev.statewire.room.runtime.Input;
import dev.statewire.room.runtime.Metrics;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Hello;
import dev.statewire.session.internal.Malformed;
import java.util.Map;

/** Gives a session that exists a new link, for its own client or for one that takes it over. Used on the room's thread. */
public record Relinks(Connections connections, Metrics metrics) {
    /** For a hello that was held up on a link which the client has since given up. */
    static final Reason STALE = Code.UNAVAILABLE.because("the session has moved past this hello");

    void takeOver(SessionConnection session, JoinRequest request, Hello hello) {
        boolean wasAway = session.link == null;
        session.changeHands(connections.newKeys(session.seat, hello));
        if (relink(session, request, session.session().released(), true, wasAway) && !session.seat.hasEnded()) {
            session.inputs.addNow(new Input.TakenOver(session.seat));
        }
    }

    /** For a hello whose first welcome was lost. */
    void welcomeAgain(SessionConnection own, JoinRequest request, Hello hello) {
        if (own.isInUse()) {
            request.refuse(STALE);
        } else if (hello.can(Handshake.TAKE_OVER)) {
            relink(own, request, own.session().released(), true, own.link == null);
        } else {
            resume(own, request, Map.of());
        }
    }

    void resume(SessionConnection session, JoinRequest request, Map<Integer, Long> received) {
        if (session.session().canResumeFrom(received)) {
            relink(session, request, received, false, session.link == null);
        } else {
            request.refuse(STALE);
        }
    }

    private boolean relink(
            SessionConnection session,
            JoinRequest request,
            Map<Integer, Long> received,
            boolean inherits,
            boolean wasAway) {
        boolean attached = attach(session, request, received, inherits);
        if (attached) {
            metrics.resumes.increment();
            session.welcome();
            if (wasAway) {
                session.inputs.addNow(new Input.Presence(session.seat, true));
            }
        }
        return attached;
    }

    /** Says whether the link is now the session's. If not, it has been refused. */
    static boolean attach(
            SessionConnection session, JoinRequest request, Map<Integer, Long> received, boolean inherits) {
        try {
            session.attach(request, received, inherits);
            return true;
        } catch (Malformed e) {
            request.refuse(Code.MALFORMED.because(String.valueOf(e.getMessage())));
            session.onMalformed(String.valueOf(e.getMessage()));
            return false;
        }
    }
}
