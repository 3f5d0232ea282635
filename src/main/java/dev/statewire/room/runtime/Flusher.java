package dev.statewire.room.runtime;

import dev.statewire.session.internal.FrameWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/** Writes to a room's links: each once for a whole batch of work. */
final class Flusher {
    /** A flush of this many links that takes this long is wide: it is mostly system calls. */
    private static final int WIDE_LINKS = 200;

    private static final long WIDE_NS = 2_000_000;

    /** After a wide flush the next waits this many times as long, so that more messages share each call. */
    private static final int REST_FACTOR = 2;

    private static final long MAX_REST_NS = 15_000_000;

    private final RoomLoop loop;
    private final LongConsumer publish;
    private final Metrics metrics;
    private final Runnable flush = this::flush;
    private final List<Seat> due = new ArrayList<>();
    private boolean queued;
    private long restNs;
    private long endedNs;

    /** @param publish makes a version of the world, if one is due at that time */
    Flusher(RoomLoop loop, LongConsumer publish, Metrics metrics) {
        this.loop = loop;
        this.publish = publish;
        this.metrics = metrics;
    }

    /** The flush runs after all the I/O that is ready. */
    void soon() {
        if (!queued) {
            queued = true;
            if (restNs == 0) {
                loop.execute(flush);
            } else {
                loop.schedule(endedNs + restNs - loop.nowNs(), flush);
            }
        }
    }

    void soon(Seat seat) {
        due.add(seat);
        soon();
    }

    private void flush() {
        FrameWriter out = FrameWriter.ofThread();
        long nowNs = loop.nowNs();
        loop.serves(nowNs);
        out.takeEmittedBytes(); // Those are of others on this thread.
        out.takeWrittenMessages();
        int flushed = 0;
        try {
            while (publishedUpTo(flushed, nowNs)) {
                due.get(flushed++).flush(out, nowNs);
            }
        } finally {
            metrics.bytesOut.add(out.takeEmittedBytes());
            metrics.messagesOut.add(out.takeWrittenMessages());
            out.discard();
            due.subList(0, flushed).clear();
            queued = false;
            if (!due.isEmpty()) { // One failed, and the others still need theirs.
                soon();
            }
        }
        endedNs = flushed < WIDE_LINKS ? nowNs : loop.nowNs();
        restNs = endedNs - nowNs < WIDE_NS ? 0 : Math.min(MAX_REST_NS, REST_FACTOR * (endedNs - nowNs));
    }

    /** Publishes whatever is due, which a leave during the flush can add to, and says whether seats are left. */
    private boolean publishedUpTo(int flushed, long nowNs) {
        publish.accept(nowNs);
        return flushed < due.size();
    }
}
