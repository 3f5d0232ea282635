package dev.statewire.room;

import dev.statewire.session.Reason;
import dev.statewire.session.internal.Handshake;
import dev.statewire.transport.Link;
import org.jspecify.annotations.Nullable;

/**
 * A client that has passed every check that needs no room.
 *
 * @param hello null on a raw endpoint
 */
record Applicant(Link link, Profile profile, Handshake.@Nullable Hello hello) {
    void refuse(Reason why) {
        link.close(hello == null ? new byte[0] : Handshake.Bye.frame(why));
    }
}
