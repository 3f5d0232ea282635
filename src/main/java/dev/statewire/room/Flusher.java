package dev.statewire.room;

import dev.statewire.session.internal.FrameWriter;
import java.util.ArrayList;
import java.util.List;

/** Writes to a room's links: each once for a whole batch of work. */
final class Flusher {
    /** A flush of this many links that takes this long is wide: it is mostly system calls. */
    private static final int WIDE_LINKS = 200;

    private static final long WIDE_NS = 2_000_000;

    /** After a wide flush the next waits this many times as long, so that more messages share each call. */
    private static final int REST_FACTOR = 2;

    private static final long MAX_REST_NS = 15_000_000;

    private final RoomHost<?, ?> host;
    private final Runnable flush = this::flush;
    private final List<Seat<?, ?>> due = new ArrayList<>();
    private boolean queued;
    private long restNs;
    private long endedNs;

    Flusher(RoomHost<?, ?> host) {
        this.host = host;
    }

    /** The flush runs after all the I/O that is ready. */
    void soon() {
        if (!queued) {
            queued = true;
            if (restNs == 0) {
                host.loop.execute(flush);
            } else {
                host.loop.schedule(endedNs + restNs - host.loop.nowNs(), flush);
            }
        }
    }

    void soon(Seat<?, ?> seat) {
        due.add(seat);
        soon();
    }

    private void flush() {
        FrameWriter out = FrameWriter.ofThread();
        long nowNs = host.loop.nowNs();
        host.serves(nowNs);
        out.takeEmittedBytes(); // Those are of others on this thread.
        int flushed = 0;
        try {
            while (publishedUpTo(flushed, nowNs)) {
                due.get(flushed++).flush(out, nowNs);
            }
        } finally {
            host.served.counters().bytesOut.add(out.takeEmittedBytes());
            out.discard();
            due.subList(0, flushed).clear();
            queued = false;
            if (!due.isEmpty()) { // One failed, and the others still need theirs.
                soon();
            }
        }
        endedNs = flushed < WIDE_LINKS ? nowNs : host.loop.nowNs();
        restNs = endedNs - nowNs < WIDE_NS ? 0 : Math.min(MAX_REST_NS, REST_FACTOR * (endedNs - nowNs));
    }

    /** Publishes whatever is due, which a leave during the flush can add to, and says whether seats are left. */
    private boolean publishedUpTo(int flushed, long nowNs) {
        host.world.publish(nowNs);
        return flushed < due.size();
    }
}
