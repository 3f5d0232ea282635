package dev.statewire.room.runtime;

import dev.statewire.session.Reason;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.session.internal.Session;
import dev.statewire.transport.Link;
import org.jspecify.annotations.Nullable;

/** The way to one member's client, across its links. As it stands here it leads nowhere, as in a replay. */
public interface Connection {
    Connection NONE = new Connection() {};

    /** Makes the client one of the message's receivers. */
    default void send(Outgoing message) {}

    /** Null on a raw endpoint, which has no requests. */
    default @Nullable Session session() {
        return null;
    }

    /** Null while the client is away, and after the end. */
    default @Nullable Link link() {
        return null;
    }

    /** Writes what is due. */
    default void flush(FrameWriter out, long nowNs) {}

    /** Only a client that was {@code welcomed} may still be sent what is queued. */
    default void end(Reason why, boolean welcomed) {}
}
