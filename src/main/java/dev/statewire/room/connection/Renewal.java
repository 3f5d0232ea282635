package dev.statewire.room.connection;

import dev.statewire.endpoint.Channel;
import dev.statewire.internal.Causes;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Malformed;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.Alarm;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Holds one link to its token. It asks the client for another each time that half of the token's life has passed, so the
 * client needs no timer, and one that keeps a token until it is nearly over is asked then too. Used on the room's thread.
 */
final class Renewal {
    private static final long SECOND_NS = 1_000_000_000;

    /** A client that cannot renew loses its link so long before the end, and so resumes with whatever token it has then. */
    private static final long RESUME_NS = 10 * SECOND_NS;

    private final RoomLoop loop;
    private final ExpiringToken first;
    private final boolean clientRenews;
    private final Runnable onChange;

    private long endsNs;
    private long asksNs;

    /** No token is checked before this, nor while one is being checked. */
    private long checksNs = Long.MIN_VALUE;

    private String lastProblem = "";

    /** @param onChange hears that the deadline has moved */
    Renewal(RoomLoop loop, ExpiringToken token, boolean clientRenews, Runnable onChange) {
        this.loop = loop;
        this.first = token;
        this.clientRenews = clientRenews;
        this.onChange = onChange;
        endAt(token.expiry());
    }

    private void endAt(Instant expiry) {
        endsNs = loop.timeAt(expiry);
        plan(loop.nowNs());
    }

    private void plan(long nowNs) {
        long leftNs = endsNs - nowNs;
        if (clientRenews) {
            asksNs = leftNs > SECOND_NS ? nowNs + leftNs / 2 : Alarm.NEVER;
        } else {
            asksNs = leftNs > RESUME_NS + SECOND_NS ? endsNs - RESUME_NS : Alarm.NEVER;
        }
    }

    /** Why the link is to end now; empty while it may go on. */
    Optional<Reason> verdict(long nowNs) {
        if (nowNs >= endsNs) {
            return Optional.of(Code.UNAUTHORIZED.because("the token has expired" + lastProblem));
        }
        return clientRenews || nowNs < asksNs
                ? Optional.empty()
                : Optional.of(Code.UNAVAILABLE.because("the token is about to expire"));
    }

    /** Asks if that is due, and gives the next deadline. */
    long write(Link link, Channel control, FrameWriter out, long nowNs) {
        if (nowNs < asksNs) {
            return Math.min(asksNs, endsNs);
        } else if (out.begin(link, control, 0)) {
            out.kind(FrameKind.EXPIRING).number((endsNs - nowNs) / 1_000_000).end();
            plan(nowNs);
            return Math.min(asksNs, endsNs);
        }
        return endsNs; // A full link says when it is writable again.
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled.
    void read(FrameReader frame) throws Malformed {
        if (frame.bodyLength() > Handshake.MAX_HELLO_BYTES) {
            throw frame.malformed("it is over the limit of " + Handshake.MAX_HELLO_BYTES + " bytes");
        }
        String token = Handshake.read(frame, Handshake.Renew.class).token();
        if (token != null && loop.nowNs() >= checksNs) {
            checksNs = Alarm.NEVER;
            first.renew().apply(token).whenCompleteAsync(this::checked, loop);
        }
    }

    private void checked(@Nullable Instant expiry, @Nullable Throwable failure) {
        checksNs = loop.nowNs() + SECOND_NS / 4;
        lastProblem = failure == null ? "" : ", and its renewal was refused: " + Causes.describe(failure);
        if (expiry != null) {
            endAt(expiry);
            onChange.run();
        }
    }
}
