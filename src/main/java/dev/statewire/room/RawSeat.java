package dev.statewire.room;

import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.MessageType;
import dev.statewire.session.Drop;
import dev.statewire.session.Reason;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.session.internal.MessageId;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.session.internal.Session;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.Alarm;
import org.jspecify.annotations.Nullable;

/** A member of a raw room. Bytes go straight to and from its link, and it leaves when that dies. */
final class RawSeat<U, D> extends Seat<U, D> {
    private final MessageType type;

    RawSeat(RoomHost<U, D> host, Profile profile, @Nullable Link link, long number) {
        super(host, profile, number);
        this.type = host.messages.inbound().all().get(0);
        this.link = link;
    }

    @Override
    void send(Outgoing message) {
        Drop drop = message.sendRaw(link, host.door);
        if (drop == null) {
            host.served.counters().bytesOut.add(message.bodyBytes());
        } else {
            host.served.counters().count(drop);
        }
        onFlushNeeded();
    }

    @Override
    @Nullable
    Session session() {
        return null;
    }

    @Override
    void greet(Link fresh) {
        // The transport's handshake was all.
    }

    @Override
    long write(FrameWriter out, long nowNs) {
        if (link != null) {
            link.flush();
        }
        return Alarm.NEVER;
    }

    @Override
    void part(Reason why, boolean welcomed) {
        if (link != null) {
            link.close();
        }
    }

    @Override
    public void onMessage(int channel, byte[] payload, boolean text) {
        long nowNs = host.loop.nowNs();
        if (!host.serves(nowNs)) {
            return;
        }
        host.door.advance(nowNs);
        host.served.counters().bytesIn.add(payload.length);
        host.door.enter(new Input.Message<>(member, type, new Bytes(channel, payload), MessageId.NONE));
        spend(1, payload.length, nowNs);
    }

    @Override
    public void onWritable() {
        host.enter(new Input.Drained<>(member));
    }

    @Override
    public void onClosed(String reason) {
        if (host.serves(host.loop.nowNs())) {
            host.seats.remove(this, Reason.Code.LINK_LOST.because(reason));
        }
    }
}
