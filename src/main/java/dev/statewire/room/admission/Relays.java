package dev.statewire.room.admission;

import dev.statewire.endpoint.Channel;
import dev.statewire.room.connection.RawRefusal;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.Handshake;
import dev.statewire.session.internal.Malformed;
import dev.statewire.session.internal.RawClose;
import dev.statewire.transport.Link;
import dev.statewire.transport.SendResult;
import dev.statewire.transport.internal.LinkEnd;
import dev.statewire.transport.internal.RawRequest;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The links that this server passes on to the owners of their rooms. Safe for any thread. */
public final class Relays {
    private static final Reason OWNER_LOST = Code.UNAVAILABLE.because("the room's server cannot be reached just now");

    private final Set<Relay> open = ConcurrentHashMap.newKeySet();

    /**
     * Joins two links on their common loop, and sends the client's hello first.
     *
     * @param raw null for a session's client
     */
    void open(String node, Link client, Link owner, byte[] hello, @Nullable RawRequest raw) {
        Relay relay = new Relay(node, client, owner, raw);
        open.add(relay);
        new Half(relay, client, owner).onMessage(Channel.ORDERED.id(), hello, true);
        if (raw == null) {
            flow(relay);
        } else {
            owner.listen(new Verdict(relay, raw));
            owner.setPaused(false);
        }
    }

    private void flow(Relay relay) {
        relay.client().listen(new Half(relay, relay.client(), relay.owner()));
        relay.owner().listen(new Half(relay, relay.owner(), relay.client()));
        relay.client().setPaused(false);
        relay.owner().setPaused(false);
    }

    /** A paused server closes no socket, so its clients are let go here. */
    public void close(String node) {
        open.stream().filter(relay -> relay.node().equals(node)).forEach(relay -> closeSoon(relay, OWNER_LOST));
    }

    public void closeAll() {
        open.forEach(relay -> closeSoon(relay, Code.STOPPED.because("the server stopped")));
    }

    private void closeSoon(Relay relay, Reason why) {
        relay.client().loop().execute(() -> close(relay, why));
    }

    // With no bye of its own, so the client resumes unless the owner said otherwise.
    private void close(Relay relay, Reason why) {
        open.remove(relay);
        if (relay.raw() != null) {
            RawClose.passOn(relay.owner(), relay.client());
            RawClose.explain(relay.client(), why);
        }
        relay.client().close();
        relay.owner().close();
    }

    private record Relay(
            String node, Link client, Link owner, @Nullable RawRequest raw) {}

    /**
     * Waits for the owner's first word on a raw client: an empty message if it is in, and otherwise a bye or a close. Until
     * then the client is not read, as the owner would take no more from it than from any stranger.
     */
    private final class Verdict implements Link.Listener {
        private final Relay relay;
        private final RawRequest request;

        Verdict(Relay relay, RawRequest request) {
            this.relay = relay;
            this.request = request;
        }

        @Override
        public void onMessage(int channel, byte[] payload, boolean text) {
            if (payload.length > 0) {
                refuse(reasonIn(payload));
                return;
            } else if (request.ready()) {
                new Half(relay, relay.owner(), relay.client()).onMessage(channel, payload, text);
            }
            flow(relay);
        }

        private static Reason reasonIn(byte[] bye) {
            try {
                FrameReader frame = new FrameReader(bye);
                return frame.next() ? Handshake.read(frame, Handshake.Bye.class).toReason() : OWNER_LOST;
            } catch (Malformed unread) {
                return OWNER_LOST;
            }
        }

        @Override
        public void onClosed(String reason) {
            refuse(RawClose.heardOn(relay.owner()).orElse(OWNER_LOST));
        }

        private void refuse(Reason why) {
            open.remove(relay);
            relay.owner().close();
            RawRefusal.refuse(relay.client(), request, why);
        }
    }

    /** One direction. It stops reading while the other link is full, so nothing queues here. */
    private final class Half implements Link.Listener {
        private final Relay relay;
        private final Link from;
        private final Link to;
        private boolean flushQueued;

        Half(Relay relay, Link from, Link to) {
            this.relay = relay;
            this.from = from;
            this.to = to;
        }

        @Override
        public void onMessage(int channel, byte[] payload, boolean text) {
            SendResult result = to.send(Channel.ORDERED, payload, payload.length, text);
            if (result == SendResult.NOT_CONNECTED) {
                return; // Its close ends the relay, after the last words that it still holds.
            } else if (result != SendResult.ACCEPTED) {
                close(relay, OWNER_LOST);
                return;
            } else if (!to.isWritable(Channel.ORDERED)) {
                from.setPaused(true);
            }
            if (!flushQueued) {
                flushQueued = true;
                to.loop().execute(() -> {
                    flushQueued = false;
                    to.flush();
                });
            }
        }

        @Override
        public void onWritable() {
            if (from.isWritable(Channel.ORDERED)) {
                to.setPaused(false);
            }
        }

        @Override
        public void onMalformed(String problem) {
            Reason why = from.equals(relay.client()) ? Code.MALFORMED.because(problem) : OWNER_LOST;
            if (from.equals(relay.client()) && relay.raw() == null) {
                LinkEnd.of(from).ifPresent(LinkEnd::blamePeer);
                from.close(Handshake.Bye.frame(why));
            }
            close(relay, why);
        }

        @Override
        public void onClosed(String reason) {
            close(relay, OWNER_LOST);
        }
    }
}
