package dev.statewire.room.admission;

import dev.statewire.room.Limits;
import dev.statewire.session.Reason.Code;
import dev.statewire.transport.Link;
import java.util.function.IntSupplier;
import java.util.random.RandomGenerator;

/**
 * Takes each new link: refuses it if the server has too many, and otherwise begins its handshake.
 *
 * @param openLinks counts them on all transports
 */
public record Admission(
        Limits limits, IntSupplier openLinks, AccessControl access, JoinRouter router, RandomGenerator random) {
    /** On the link's loop. */
    public void accept(Link link) {
        PendingLink pending = new PendingLink(link, limits.handshakeTimeout());
        if (openLinks.getAsInt() > limits.connections()) {
            pending.refuse(
                    Code.UNAVAILABLE.because("the server is at its limit of " + limits.connections() + " connections"));
        } else {
            new JoinHandshake(link, pending, access, router, random).begin();
        }
    }
}
