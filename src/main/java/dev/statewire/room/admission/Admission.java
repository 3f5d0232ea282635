package dev.statewire.room.admission;

import dev.statewire.internal.LogThrottle;
import dev.statewire.room.Denied;
import dev.statewire.room.Limits;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.LinkEnd;
import java.util.random.RandomGenerator;

/**
 * Takes each new link: refuses it if the server has too many, and otherwise begins its handshake.
 *
 * @param junk logs the hellos that cannot be read
 */
public record Admission(
        Limits limits,
        LinkAccounts accounts,
        AccessControl access,
        JoinRouter router,
        LogThrottle junk,
        RandomGenerator random) {
    /** On the link's loop. */
    public void accept(Link link) {
        PendingLink pending = new PendingLink(link, limits.handshakeTimeout(), junk);
        LinkEnd.of(link)
                .flatMap(LinkEnd::takeRawRequest)
                .filter(request -> access.isRaw(link.path()))
                .ifPresent(pending::markRaw);
        JoinHandshake handshake = new JoinHandshake(link, pending, accounts, access, router, random);
        try {
            accounts.arrive(link, handshake::onTooMuch);
            handshake.begin();
        } catch (Denied e) {
            pending.refuse(e.reason());
        }
    }
}
