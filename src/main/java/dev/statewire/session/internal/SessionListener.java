package dev.statewire.session.internal;

import dev.statewire.endpoint.MessageType;
import dev.statewire.session.Drop;
import dev.statewire.session.Status;
import java.util.concurrent.Executor;

/** The owner of a {@link Session}. As an executor it runs users' callbacks, later, when the session is at rest. */
public interface SessionListener extends Executor {
    /** A new message; {@code request} is the id to reply to, or {@link MessageId#NONE}. */
    void onMessage(MessageType type, Object message, long request, int bytes);

    /** A message of an unknown type, or with a body that does not decode. Throwing leaves it unacknowledged. */
    void onUnreadable(String type, FrameReader frame, String problem) throws Malformed;

    /** A frame that is not the session's own. */
    void onFrame(FrameReader frame) throws Malformed;

    /** A reliable message, other than a reply, has ended as not sent or unknown. */
    void onUndelivered(Outgoing message, Status status, String problem);

    /** Any message at all has ended as not sent or unknown. */
    default void onDropped(Drop reason) {}

    /** The buffer overflowed, and the channel's policy is to end the session. */
    void onOverflow();

    /** A send was refused for want of room, and now there is room. */
    void onDrain();

    /** The version of the world that has every entity which a message could name now. */
    default long versionOfAllEntities() {
        return 0;
    }

    /** Whether this message is acknowledged ahead of the commit that holds it. */
    default boolean goesAhead(Object message) {
        return false;
    }

    /** If the session is gated, something now waits for a commit, and adds so many bytes to all that does. */
    default void onCommitNeeded(int bytes) {}

    /** There is something to write, or a new deadline. */
    void onFlushNeeded();
}
