package dev.statewire.update.polling;

import java.time.Duration;
import org.jboss.logging.Logger;

/** One poll at a time in a cluster, and none while Redis is out, since its outcome could not be kept. */
record SharedTurns(SharedFeed shared, Duration pollTimeout) implements Poller.Turns {
    private static final Logger LOG = Logger.getLogger(SharedTurns.class);

    /** For storing what the poll found. */
    private static final Duration EXTRA = Duration.ofSeconds(5);

    @Override
    public boolean begin(boolean asked) {
        try {
            if (asked) {
                shared.hurry();
            }
            return shared.beginPoll(pollTimeout.plus(EXTRA));
        } catch (IllegalStateException out) {
            LOG.debug("No poll", out);
            return false;
        }
    }

    @Override
    public Duration end(Duration pause) {
        try {
            shared.endPoll(pause);
        } catch (IllegalStateException out) {
            LOG.debug("The turn will expire by itself", out);
        }
        return pause;
    }
}
