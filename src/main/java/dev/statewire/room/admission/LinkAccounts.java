package dev.statewire.room.admission;

import dev.statewire.room.Denied;
import dev.statewire.room.Limits;
import dev.statewire.room.quota.Account;
import dev.statewire.room.quota.Quota;
import dev.statewire.room.quota.Quotas;
import dev.statewire.room.quota.RoomMemory;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.SessionLimits;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.Backlog;
import dev.statewire.transport.internal.Budget;
import dev.statewire.transport.internal.LinkBudget;
import dev.statewire.transport.internal.LinkEnd;
import dev.statewire.transport.internal.LinkTable;
import dev.statewire.transport.internal.Strangers;
import java.net.SocketAddress;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;

/**
 * Says who pays for each link: the strangers' budget until it has shown a token, and its identity from then on. A link is
 * paid for until it has closed, however it ends. Each call is made on the link's loop.
 */
public final class LinkAccounts {
    /** Past this a stranger is not sending a hello, nor what a client may send right behind one. */
    private static final int MAX_STRANGER_BYTES = 8 * Handshake.MAX_HELLO_BYTES;

    /** A member's link is weighed in steps of this, and so mostly not at all. */
    private static final int STEP_BYTES = 4096;

    private final Limits limits;
    private final IntSupplier openLinks;
    private final Quotas quotas;
    private final ByteBudget buffer;
    private final Strangers strangers;
    private final AtomicInteger strangerLinks = new AtomicInteger();

    /** The part of the server's buffer that payloads may take while they are unfinished or unread. The rest is the sessions'. */
    private final Backlog unread;

    private final long unreadBytes;

    /** What large payloads leave free in any case, for sessions that hold little. */
    private final long reserveBytes;

    /** @param openLinks counts them on all transports */
    public LinkAccounts(Limits limits, IntSupplier openLinks, Quotas quotas, ByteBudget buffer) {
        this.limits = limits;
        this.openLinks = openLinks;
        this.quotas = quotas;
        this.buffer = buffer;
        this.strangers = new Strangers(
                limits.strangers(),
                () -> quotas.refusals().add(Quota.STRANGERS, limits.strangers(), "an old connection"));
        this.unreadBytes =
                Math.max(limits.serverBufferBytes() / 2, 4L * SessionLimits.payloadBytes(limits.maxMessageBytes()));
        this.reserveBytes = limits.serverBufferBytes() / 16;
        this.unread = new Backlog(unreadBytes);
    }

    /** For connections that are no links yet. */
    public Strangers strangers() {
        return strangers;
    }

    /** Takes a new link. {@code onTooMuch} runs if it sends far more than a hello before it is admitted. */
    void arrive(Link link, Runnable onTooMuch) throws Denied {
        LinkEnd end = LinkEnd.of(link).orElse(null);
        SocketAddress peer = end == null ? null : end.stranger().orElse(null);
        if (end != null && peer != null) {
            end.budget()
                    .chargeTo(new StrangerLink(
                            strangers.enter(peer, () -> evict(end)),
                            () -> link.loop().execute(onTooMuch)));
        }
        requirePlace(peer == null ? 0 : 1);
        if (link.pass().isPresent()) {
            admit(link, link.pass().get().id(), false);
        }
    }

    /** @param stored whether it may come to add to the store */
    void admit(Link link, String id, boolean stored) throws Denied {
        LinkEnd end = LinkEnd.of(link).orElse(null);
        if (end == null) {
            return;
        }
        requirePlace(end.stranger().isPresent() ? 1 : 0);
        Account account = quotas.open(id);
        try {
            account.addLink();
        } catch (Denied e) {
            account.close();
            throw e;
        }
        if (stored) {
            var unused = account.askStore();
        }
        end.budget().chargeTo(new MemberLink(account, unread.entry(id, () -> evict(end)), link.losesPayloads()));
    }

    private void requirePlace(int uncounted) throws Denied {
        if (openLinks.getAsInt() - strangerLinks.get() + uncounted > limits.connections()) {
            throw quotas.refusals().deny(Quota.CONNECTIONS, limits.connections(), "a connection");
        }
    }

    private static void evict(LinkEnd link) {
        LinkTable.onLoopOf(link, () -> link.abort(LinkBudget.FULL));
    }

    private final class StrangerLink implements Budget {
        private final Strangers.Stranger stranger;
        private final Runnable onTooMuch;
        private long heldBytes;

        StrangerLink(Strangers.Stranger stranger, Runnable onTooMuch) {
            this.stranger = stranger;
            this.onTooMuch = onTooMuch;
            strangerLinks.incrementAndGet();
        }

        @Override
        public boolean allows(long bufferBytes) {
            return strangers.allows(bufferBytes);
        }

        @Override
        public void add(long bytes) {
            if (heldBytes <= MAX_STRANGER_BYTES && heldBytes + bytes > MAX_STRANGER_BYTES) {
                onTooMuch.run();
            }
            heldBytes += bytes;
            stranger.hold(true, heldBytes);
        }

        @Override
        public void close() {
            strangerLinks.decrementAndGet();
            stranger.leave();
        }
    }

    private final class MemberLink implements Budget {
        private final Account account;
        private final Backlog.Entry entry;

        /** A link of datagrams can be held back, where a stream has to be closed. */
        private final boolean canWait;

        private long heldBytes;

        MemberLink(Account account, Backlog.Entry entry, boolean canWait) {
            this.account = account;
            this.entry = entry;
            this.canWait = canWait;
        }

        @Override
        public boolean allows(long bufferBytes) {
            if (bufferBytes <= STEP_BYTES) {
                return true;
            }
            long inOthers = unread.weightOf(account.id()) - weight();
            return !unread.isCongested()
                    && inOthers + bufferBytes <= unreadBytes / 2
                    && (bufferBytes <= RoomMemory.LIGHT_BYTES || buffer.allows(bufferBytes - weight() + reserveBytes))
                    && (!canWait || unread.hasRoom(bufferBytes) || bufferBytes <= RoomMemory.LIGHT_BYTES);
        }

        private long weight() {
            return heldBytes / STEP_BYTES * STEP_BYTES;
        }

        @Override
        public void add(long bytes) {
            long before = weight();
            heldBytes += bytes;
            if (weight() != before) {
                buffer.add(weight() - before);
                entry.weigh(weight());
            }
        }

        @Override
        public void close() {
            account.removeLink();
            account.close();
        }
    }
}
