package dev.statewire.room.connection;

import dev.statewire.room.runtime.MemberProfile;
import dev.statewire.session.Reason;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Hello;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.LinkEnd;
import org.jspecify.annotations.Nullable;

/**
 * A client that has passed every check that needs no room.
 *
 * @param hello null on a raw endpoint
 * @param token null unless the session is to end with it
 */
public record JoinRequest(
        Link link,
        MemberProfile profile,
        @Nullable Hello hello,
        @Nullable ExpiringToken token) {
    public Handshake.@Nullable Resume resume() {
        return hello == null ? null : hello.resume();
    }

    /** Whether it asks for a session that the room has, and for nothing else. It then needs no place of its own. */
    public boolean comesBack() {
        return hello != null && (hello.resume() != null || hello.returning());
    }

    void refuse(Reason why) {
        if (why.code() == Reason.Code.MALFORMED) {
            LinkEnd.of(link).ifPresent(LinkEnd::blamePeer);
        }
        link.close(hello == null ? new byte[0] : Handshake.Bye.frame(why));
    }
}
