package dev.statewire.room;

import dev.statewire.replication.LastState;
import dev.statewire.replication.Observer;
import dev.statewire.replication.Publisher;
import dev.statewire.replication.ReleaseFrame;
import dev.statewire.replication.Transfers;
import dev.statewire.replication.Viewer;
import dev.statewire.session.internal.FrameKind;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Malformed;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.Alarm;
import org.jspecify.annotations.Nullable;

/** What one link gets beside its messages: the release, and the member's view of the world. */
final class Downlink {
    private final RoomHost<?, ?> host;
    private final Member<?, ?> member;
    private final Link link;
    private final Transfers transfers;

    /** Null when clients follow no world. */
    private final @Nullable Viewer viewer;

    private final boolean knowsView;

    /** Of the release that the client has; null if it has none. */
    private @Nullable String signature;

    Downlink(RoomHost<?, ?> host, Member<?, ?> member, Link link, Handshake.Hello hello) {
        this.host = host;
        this.member = member;
        this.link = link;
        this.transfers = new Transfers(host.served.control());
        this.signature = hello.release();
        Publisher publisher = host.world.publisher;
        Handshake.Replica replica = hello.replica();
        Observer observer = new Observer(member.id(), hello.can(Handshake.WTF8));
        this.knowsView = publisher != null
                && replica != null
                && host.world.view(member.id()).equals(replica.view());
        long version = knowsView && replica != null ? replica.version() : 0;
        this.viewer = publisher == null
                ? null
                : new Viewer(publisher, observer, host.world.sentTo(member), link, transfers, version);
    }

    /** For the welcome. */
    Handshake.@Nullable WorldInfo info() {
        if (viewer == null) {
            return null;
        }
        host.world.publishSoon();
        return new Handshake.WorldInfo(
                host.world.id,
                host.world.view(member.id()),
                member.entity().id(),
                host.timers.tickRate(),
                knowsView ? null : host.served.schema().layouts());
    }

    boolean read(FrameReader frame) throws Malformed {
        return viewer != null && viewer.read(frame);
    }

    /** Writes what is due, and gives the next deadline. */
    long write(FrameWriter out, long nowNs) {
        writeRelease(link, out);
        return viewer == null
                ? Alarm.NEVER
                : viewer.write(out, member.inputs.appliedNumber, member.inputs.appliedArrived, nowNs);
    }

    /** Writes all that the client lacks, to the link's last stretch. */
    void writeLast(@Nullable LastState last, Link closing, FrameWriter out) {
        writeRelease(closing, out);
        if (viewer != null && last != null) {
            viewer.writeLast(last, closing, out, member.inputs.appliedNumber, member.inputs.appliedArrived);
        }
    }

    private void writeRelease(Link to, FrameWriter out) {
        ReleaseFrame release = host.releases.applied();
        if (transfers.advance(to, out)
                && release != null
                && !release.signature().equals(signature)) {
            signature = release.signature();
            transfers.start(to, out, FrameKind.RELEASE, release.body());
        }
    }

    long worldVersion() {
        return viewer == null ? 0 : viewer.versionAhead();
    }
}
