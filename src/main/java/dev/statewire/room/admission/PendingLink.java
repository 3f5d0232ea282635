package dev.statewire.room.admission;

import dev.statewire.internal.LogThrottle;
import dev.statewire.internal.Text;
import dev.statewire.room.connection.RawRefusal;
import dev.statewire.room.runtime.RoomLog;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.Handshake;
import dev.statewire.transport.Link;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.LinkBudget;
import dev.statewire.transport.internal.LinkEnd;
import dev.statewire.transport.internal.RawRequest;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A link that has no room yet. It ends once, by its deadline: refused, closed or passed on. Used on the link's loop. */
final class PendingLink {
    private final Link link;
    private final LogThrottle junk;
    private final Loop.Timer deadline;
    private boolean over;

    /** What it waits for, and the heap that it takes meanwhile. */
    private @Nullable CompletableFuture<?> awaited;

    private long heldBytes;

    /** Whether the client knows no session, and so is sent no frame. */
    private boolean raw;

    /** Null unless it is such a client, on a WebSocket of its own. */
    private @Nullable RawRequest request;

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

    void markRaw(RawRequest asked) {
        raw = true;
        request = asked;
    }

    @Nullable
    RawRequest rawRequest() {
        return request;
    }

    /** Has its link's budget pay for so much, in place of what it did; false if there is no room for that. */
    boolean hold(long bytes) {
        LinkBudget budget = LinkEnd.of(link).map(LinkEnd::budget).orElse(null);
        if (budget != null && bytes > heldBytes && !budget.allows(bytes)) {
            return false;
        } else if (budget != null) {
            budget.add(bytes - heldBytes);
        }
        heldBytes = bytes;
        return true;
    }

    /** Gives the same, which is cancelled when this ends, so that nothing holds on to a link that has gone. */
    <T> CompletableFuture<T> await(CompletableFuture<T> outcome) {
        awaited = outcome;
        return outcome;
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
            if (raw) {
                RawRefusal.refuse(link, request, why);
            } else {
                link.close(Handshake.Bye.frame(why));
            }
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
        hold(0);
        if (awaited != null) {
            awaited.cancel(false);
        }
        return inTime;
    }
}
