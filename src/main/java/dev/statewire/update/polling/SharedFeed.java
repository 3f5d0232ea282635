package dev.statewire.update.polling;

import dev.statewire.update.Info;
import dev.statewire.update.Release;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The feed's state and schedule, where all the servers of a cluster share them. Calls block, and throw if they fail. */
public interface SharedFeed {
    /** Is a bean, and gives nothing on a single server. */
    interface Source {
        Optional<SharedFeed> feed();
    }

    /**
     * Begins to tell of the state, in the order of its changes. The first server of a cluster brings its own along.
     *
     * @param release null before the first, here and for the listener
     */
    void start(Info info, @Nullable Release release, BiConsumer<Info, @Nullable Release> listener);

    /** Replaces the state while no other server can, and tells the listener before it returns. */
    Info mapInfo(UnaryOperator<Info> change);

    void accept(Release release);

    /** Whether this server is to poll now. It has that long, and no other polls meanwhile. */
    boolean beginPoll(Duration atMost);

    /** Has no server poll before the pause is over. */
    void endPoll(Duration pause);

    /** Cuts that pause short. */
    void hurry();
}
