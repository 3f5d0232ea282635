package dev.statewire.room.connection;

import dev.statewire.room.runtime.MemberProfile;
import dev.statewire.session.Reason;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Hello;
import dev.statewire.transport.Link;
import org.jspecify.annotations.Nullable;

/**
 * A client that has passed every check that needs no room.
 *
 * @param hello null on a raw endpoint
 */
public record JoinRequest(
        Link link, MemberProfile profile, @Nullable Hello hello) {
    public Handshake.@Nullable Resume resume() {
        return hello == null ? null : hello.resume();
    }

    void refuse(Reason why) {
        link.close(hello == null ? new byte[0] : Handshake.Bye.frame(why));
    }
}
