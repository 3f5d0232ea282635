package dev.statewire.room.connection;

import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.MessageType;
import dev.statewire.room.runtime.Input;
import dev.statewire.room.runtime.Seat;
import dev.statewire.session.Drop;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.FrameWriter;
import dev.statewire.session.internal.MessageId;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.Alarm;
import org.jspecify.annotations.Nullable;

/** A member of a raw room. Bytes go straight to and from its link, and it leaves when that dies. */
public final class RawConnection extends ClientConnection {
    private final MessageType type;

    /** @param type the endpoint's only one */
    RawConnection(Seat seat, ConnectionEvents events, RateLimit rate, MessageType type, @Nullable Link link) {
        super(seat, events, rate);
        this.type = type;
        this.link = link;
    }

    @Override
    public void send(Outgoing message) {
        Drop drop = message.sendRaw(link, inputs);
        if (drop == null) {
            events.onSent(message.bodyBytes());
        } else {
            events.onDropped(drop);
        }
        seat.flushSoon();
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
        long nowNs = loop.nowNs();
        if (events.onReceived(payload.length, nowNs)) {
            inputs.add(new Input.Message(seat, type, new Bytes(channel, payload), MessageId.NONE));
            spend(1, payload.length, nowNs);
        }
    }

    @Override
    public void onWritable() {
        inputs.addNow(new Input.Drained(seat));
    }

    @Override
    public void onClosed(String reason) {
        if (loop.serves()) {
            events.onEnd(seat, Code.LINK_LOST, reason);
        }
    }
}
