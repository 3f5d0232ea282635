package dev.statewire.room.connection;

import dev.statewire.room.Limits;
import dev.statewire.room.connection.SavedSession.Rewind;
import dev.statewire.room.quota.Account;
import dev.statewire.room.quota.BufferShare;
import dev.statewire.room.quota.Ledger;
import dev.statewire.room.runtime.FeedRelease;
import dev.statewire.room.runtime.OutputGate;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.room.runtime.RoomWorld;
import dev.statewire.room.runtime.Seat;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Handshake.Hello;
import dev.statewire.session.internal.Session;
import dev.statewire.session.internal.SessionLimits;
import dev.statewire.session.internal.SessionListener;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.ClosingLink;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Makes the sessions of one room, and what each of their links begins and ends with.
 *
 * @param epoch changes only when the room is restored after a crash
 */
record SessionFactory(
        RoomDefinition definition,
        String room,
        long epoch,
        OutputGate gate,
        ByteBudget budget,
        Ledger ledger,
        RoomWorld world,
        FeedRelease releases) {
    Session session(SessionListener owner, Account account) {
        Limits limits = definition.limits();
        Session session = new Session(
                definition.messages(),
                new SessionLimits(
                        limits.maxMessageBytes(),
                        limits.sessionBufferBytes(),
                        budget,
                        new BufferShare(budget, limits, account, ledger),
                        0),
                limits.maxMessageBytes(),
                owner);
        if (gate.holds()) {
            session.gate();
        }
        return session;
    }

    Downlink downlink(Seat seat, Link link, Hello hello) {
        return new Downlink(world, releases, seat, link, hello, definition.control());
    }

    /** @param rewind null if the client has missed no rollback */
    void welcome(
            Link link,
            String id,
            String secret,
            Session session,
            @Nullable Rewind rewind,
            Handshake.@Nullable Inherited inherited,
            Handshake.@Nullable WorldInfo info) {
        Map<Integer, Long> received = session.received();
        Map<Integer, Long> stored = session.saved();
        Limits limits = definition.limits();
        Handshake.Welcome welcome = new Handshake.Welcome(
                id,
                room,
                secret,
                epoch,
                received,
                stored.equals(received) ? null : stored,
                rewind == null ? null : rewind.numbers(),
                rewind == null ? null : rewind.tick(),
                inherited,
                definition.typeChannels(),
                definition.channels(),
                limits.maxMessageBytes(),
                limits.resumeWindow().toMillis(),
                limits.idleTimeout().toMillis(),
                info);
        byte[] frame = Handshake.frame(FrameKind.WELCOME, welcome);
        link.send(definition.control(), frame, frame.length, true);
    }

    /** The last stretch of a link whose client is waited for. */
    Link closing(Link link) {
        return gate.holds()
                ? new HeldLink(link, definition.control(), budget, gate, Long.MAX_VALUE)
                : new ClosingLink(link, definition.control(), budget);
    }

    /** That of a link whose client gets only what the link takes at once. */
    Link dropping(Link link) {
        return gate.holds() ? new HeldLink(link, definition.control(), budget, gate, link.batchBytes()) : link;
    }

    long resumeWindowNs() {
        return definition.limits().resumeWindow().toNanos();
    }
}
