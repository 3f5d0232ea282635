package dev.statewire.room.connection;

import dev.statewire.room.runtime.MemberProfile;
import dev.statewire.session.Reason;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Hello;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.LinkEnd;
import dev.statewire.transport.internal.RawRequest;
import org.jspecify.annotations.Nullable;

/**
 * A client that has passed every check that needs no room.
 *
 * @param hello null on a raw endpoint
 * @param token null unless the session is to end with it
 * @param raw null unless it comes to a raw endpoint over WebSocket
 */
public record JoinRequest(
        Link link,
        MemberProfile profile,
        @Nullable Hello hello,
        @Nullable ExpiringToken token,
        @Nullable RawRequest raw) {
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
        if (hello == null) {
            RawRefusal.refuse(link, raw, why);
        } else {
            link.close(Handshake.Bye.frame(why));
        }
    }
}
