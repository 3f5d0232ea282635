package dev.statewire.client.session;

import dev.statewire.endpoint.Channel;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.Alarm;

/**
 * Finds out early that one link is dead, while the client has traffic that the server has not answered. It reads no
 * clock, and is used on the link's loop. The JavaScript client's {@code Probe} has the same rules.
 */
final class Probe {
    private static final long MS_NS = 1_000_000;
    private static final long SILENCE_NS = 1000 * MS_NS;

    /** The ping queues behind what was sent before it, on a line that is taken to carry 256 kbit/s. */
    private static final int BYTES_PER_MS = 32;

    /** A timer this late means that the client stood still, and may have an answer that it has not read. */
    private static final long LATE_NS = 250 * MS_NS;

    private final Link link;
    private final Channel control;
    private final Patience patience;
    private final long roundTripNs;
    private final long idleNs;
    private long heardNs = Long.MIN_VALUE;

    /** Since when there has been unanswered traffic, and silence; {@link Alarm#NEVER} if it is not so. */
    private long sinceNs = Alarm.NEVER;

    /** Written since the server was last heard. */
    private long lossyBytes;

    private long heldBytes;

    /** When the ping that nothing has followed fell due; {@link Alarm#NEVER} without one. */
    private long pingedNs = Alarm.NEVER;

    /** What that ping was given, apart from the time for the bytes ahead of it. */
    private long waitNs;

    private long deadNs = Alarm.NEVER;
    private boolean pingUnwritten;
    private boolean excused;

    /** @param idleNs a wait this long is left to the link's own idle timeout */
    Probe(Link link, Channel control, Patience patience, long roundTripNs, long idleNs) {
        this.link = link;
        this.control = control;
        this.patience = patience;
        this.roundTripNs = roundTripNs;
        this.idleNs = idleNs;
    }

    /** When to call {@link #condemns} and {@link #write} again. */
    long dueNs() {
        if (pingedNs != Alarm.NEVER) {
            return deadNs;
        }
        return sinceNs == Alarm.NEVER ? Alarm.NEVER : sinceNs + SILENCE_NS;
    }

    /**
     * Takes note of the client's traffic, after each write.
     *
     * @param heldBytes of messages that are not written or not saved
     * @param lossyBytes of unreliable messages in this write
     */
    void watch(long heldBytes, long lossyBytes, boolean awaitsReply, long nowNs) {
        this.heldBytes = heldBytes;
        this.lossyBytes += lossyBytes;
        boolean unanswered = awaitsReply || heldBytes + this.lossyBytes > 0;
        sinceNs = unanswered ? Math.min(sinceNs, nowNs) : Alarm.NEVER;
    }

    /** Pings if it is time. The wait runs even if the link is too full for that, as one to a paused server may be. */
    void write(FrameWriter out, long nowNs) {
        if (pingedNs == Alarm.NEVER && nowNs >= dueNs()) {
            pingedNs = nowNs;
            waitNs = Math.max(patience.waitNs(nowNs), 2 * roundTripNs);
            long totalNs = waitNs + (heldBytes + lossyBytes) / BYTES_PER_MS * MS_NS;
            deadNs = totalNs < idleNs ? nowNs + totalNs : Alarm.NEVER;
            pingUnwritten = true;
            excused = false;
        }
        if (pingUnwritten && out.begin(link, control, 0)) {
            out.kind(FrameKind.PING).number(0).end();
            pingUnwritten = false;
        }
    }

    void heard(long atNs) {
        if (pingedNs != Alarm.NEVER) {
            allowTwice(atNs - pingedNs, atNs);
        }
        heardNs = atNs;
        sinceNs = sinceNs == Alarm.NEVER ? Alarm.NEVER : Math.max(sinceNs, atNs);
        pingedNs = deadNs = Alarm.NEVER;
        pingUnwritten = false;
        lossyBytes = 0;
    }

    /** Whether to drop the link now. If so, the next one gets twice as long. */
    boolean condemns(long nowNs) {
        long linkHeardNs = link.heardNs();
        if (linkHeardNs > heardNs) {
            heard(linkHeardNs);
        }
        if (nowNs < deadNs) {
            return false;
        } else if (nowNs - deadNs >= LATE_NS && !excused) {
            excused = true;
            deadNs = nowNs + LATE_NS;
            return false;
        }
        allowTwice(waitNs, nowNs);
        return true;
    }

    private void allowTwice(long waitedNs, long nowNs) {
        patience.raiseTo(Math.min(2 * waitedNs, idleNs), nowNs);
    }
}
