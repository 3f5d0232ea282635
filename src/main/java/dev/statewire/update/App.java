package dev.statewire.update;

import java.util.function.UnaryOperator;

/** What {@link Updater} needs of an application. {@link AppState} is the server's implementation. */
public interface App {
    /**
     * Replaces the state with what {@code change} makes of it, atomically, and returns the new state. A closure that
     * throws changes nothing. The closure is called once, and should do no I/O.
     */
    Info mapInfo(UnaryOperator<Info> change);

    /** The client of the feed. */
    RemoteClient client();
}
