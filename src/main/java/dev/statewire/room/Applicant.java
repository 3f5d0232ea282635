package dev.statewire.room;

import dev.statewire.session.Reason;
import dev.statewire.session.internal.Handshake;
import dev.statewire.transport.Link;
import org.jspecify.annotations.Nullable;

/**
 * A client whose hello has passed every check that needs no room.
 *
 * @param guest whether the server assigned its id
 * @param connectMessage null on a resume, and when the endpoint has none
 */
record Applicant(
        Link link,
        Handshake.Hello hello,
        String id,
        String name,
        boolean guest,
        @Nullable Object connectMessage) {

    /** Whether this is the very client that has this seat, by the key that only it knows. */
    boolean owns(Seat<?, ?> seat) {
        return hello.key() != null && hello.key().equals(seat.key);
    }

    void refuse(Reason why) {
        link.close(Handshake.Bye.frame(why));
    }
}
