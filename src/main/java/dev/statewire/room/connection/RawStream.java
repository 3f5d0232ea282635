package dev.statewire.room.connection;

import static java.util.Objects.requireNonNull;

import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.Utf8;
import dev.statewire.room.Limits;
import dev.statewire.session.internal.SessionLimits;
import dev.statewire.transport.Link;
import dev.statewire.transport.Loop;
import dev.statewire.transport.SendResult;
import dev.statewire.transport.internal.ChannelByte;
import dev.statewire.transport.internal.ForwardingLink;
import dev.statewire.transport.internal.RawRequest;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives a raw room its channels on a WebSocket, in the form that the client has asked for. Used on the room's thread. */
final class RawStream extends ForwardingLink implements Link.Listener {
    private static final int NO_CHANNEL = -1;

    private final SendQueue queue;
    private final List<Channel> inbound;
    private final boolean wantsText;
    private final boolean numbered;
    private final int maxBytes;

    /** The channels of messages that name none. */
    private final int plainUp;

    private final int plainDown;
    private boolean owesReady;

    /** Null until the room has let the client in. */
    private @Nullable Listener listener;

    RawStream(Link link, RawRequest request, Endpoint<?, ?> endpoint, Limits limits) {
        super(link);
        this.queue = new SendQueue(link, limits.sessionBufferBytes());
        this.inbound = endpoint.up().channels();
        this.wantsText = request.text();
        this.numbered = request.channels();
        this.owesReady = request.ready();
        this.maxBytes = SessionLimits.payloadBytes(limits.maxMessageBytes());
        this.plainUp = plainChannel(inbound);
        this.plainDown = plainChannel(endpoint.down().channels());
    }

    /** The one that promises most, as a WebSocket keeps every promise; of several, 2 or else the first. */
    private static int plainChannel(List<Channel> channels) {
        return channels.stream()
                .min(Comparator.comparing((Channel channel) -> channel.kind() != Channel.Kind.ORDERED)
                        .thenComparing(channel -> !channel.isReliable())
                        .thenComparing(channel -> channel.id() != Channel.ORDERED.id()))
                .map(Channel::id)
                .orElse(NO_CHANNEL);
    }

    @Override
    public boolean isWritable(Channel channel) {
        return queue.hasRoom(channel, 1);
    }

    @Override
    public SendResult send(Channel channel, byte[] bytes, int length, boolean ignored) {
        sayReady();
        boolean text = wantsText && (!numbered || channel.id() == plainDown) && Utf8.isValid(bytes, 0, length);
        boolean prefixed = numbered && !text;
        int size = prefixed ? length + 1 : length;
        return size > maxBytes
                ? SendResult.TOO_LARGE
                : queue.send(channel, prefixed ? ChannelByte.prepend(channel, bytes, length) : bytes, size, text);
    }

    private void sayReady() {
        if (owesReady) {
            owesReady = false;
            queue.send(Channel.ORDERED, new byte[0], 0, false);
        }
    }

    @Override
    public void listen(Listener to) {
        listener = to;
        sayReady();
        inner.listen(this);
    }

    @Override
    public void onMessage(int stream, byte[] payload, boolean text) {
        Listener to = requireNonNull(listener);
        if (numbered && !text) {
            onNumbered(to, payload);
        } else if (plainUp != NO_CHANNEL || RawRefusal.isHello(payload)) {
            to.onMessage(plainUp, payload, text);
        } else {
            to.onMalformed("this endpoint takes no messages");
        }
    }

    private void onNumbered(Listener to, byte[] payload) {
        if (payload.length == 0) {
            to.onMalformed("a binary message must begin with its channel");
            return;
        }
        int id = ChannelByte.channelOf(payload);
        for (int i = 0; i < inbound.size(); i++) {
            if (inbound.get(i).id() == id) {
                to.onMessage(id, ChannelByte.bodyOf(payload), false);
                return;
            }
        }
        to.onMalformed("there is no channel " + id + " in this direction");
    }

    @Override
    public void onWritable() {
        if (queue.drain()) {
            requireNonNull(listener).onWritable();
        }
    }

    @Override
    public void onMalformed(String problem) {
        requireNonNull(listener).onMalformed(problem);
    }

    @Override
    public void onClosed(String reason) {
        requireNonNull(listener).onClosed(reason);
    }

    @Override
    public void close(byte[] lastWords) {
        queue.close(lastWords);
    }

    @Override
    public void moveTo(Loop target, Runnable then) {
        throw new UnsupportedOperationException("a member's link stays on its room's thread");
    }
}
