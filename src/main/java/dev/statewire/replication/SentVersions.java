package dev.statewire.replication;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;

/**
 * The recent versions of its view that one member was sent. Its client may name only these: a difference from any other
 * would tell it what the world was like at a time that it never saw.
 */
public final class SentVersions {
    /** More than a link leaves unconfirmed, even if it skips every other version through an outage. */
    private static final int MAX_RUNS = 256;

    private static final class Run {
        final long first;
        long last;

        Run(long version) {
            first = last = version;
        }
    }

    private final Deque<Run> runs = new ArrayDeque<>(1);

    /** Versions come in rising order. */
    void add(long version) {
        if (!runs.isEmpty() && version <= runs.getLast().last + 1) {
            runs.getLast().last = version;
        } else {
            runs.add(new Run(version));
            if (runs.size() > MAX_RUNS) {
                runs.remove();
            }
        }
    }

    boolean contains(long version) {
        for (Iterator<Run> back = runs.descendingIterator(); back.hasNext(); ) {
            Run run = back.next();
            if (version >= run.first) {
                return version <= run.last;
            }
        }
        return false;
    }
}
