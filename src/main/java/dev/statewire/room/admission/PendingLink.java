package dev.statewire.room.admission;

import dev.statewire.internal.LogThrottle;
import dev.statewire.internal.Text;
import dev.statewire.room.runtime.RoomLog;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.Handshake;
import dev.statewire.transport.Link;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.LinkEnd;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.function.Supplier;

/** A link that has no room yet. It ends once, by its deadline: refused, closed or passed on. Used on the link's loop. */
final class PendingLink {
    private final Link link;
    private final LogThrottle junk;
    private final Loop.Timer deadline;
    private boolean over;

    /** Whether the client knows no session, and so is sent no frame. */
    private boolean raw;

    PendingLink(Link link, Duration timeout, LogThrottle junk) {
        this.junk = junk;
        this.link = link;
        this.raw = link.pass().filter(Link.Pass::rawOnly).isPresent();
        this.deadline = link.loop()
                .schedule(timeout.toNanos(), () -> refuse(Code.TIMEOUT.because("the handshake took too long")));
    }

    void markRaw() {
        raw = true;
    }

    void refuse(Reason why) {
        if (finish()) {
            Supplier<String> line = () ->
                    "Refused a connection to " + Text.printable(link.path()) + ": " + Text.escaped(why.toString());
            if (why.code() == Code.MALFORMED) {
                junk.warn(line);
                LinkEnd.of(link).ifPresent(LinkEnd::blamePeer);
            } else {
                RoomLog.LOG.log(Level.DEBUG, line);
            }
            link.close(raw ? new byte[0] : Handshake.Bye.frame(why));
        }
    }

    boolean isOver() {
        return over;
    }

    /** False if it was over already. */
    boolean finish() {
        boolean inTime = !over;
        over = true;
        deadline.cancel();
        return inTime;
    }
}
