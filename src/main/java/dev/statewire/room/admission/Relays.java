package dev.statewire.room.admission;

import dev.statewire.endpoint.Channel;
import dev.statewire.session.Reason;
import dev.statewire.session.internal.Handshake;
import dev.statewire.transport.Link;
import dev.statewire.transport.SendResult;
import dev.statewire.transport.internal.LinkEnd;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The links that this server passes on to the owners of their rooms. Safe for any thread. */
public final class Relays {
    private final Set<Relay> open = ConcurrentHashMap.newKeySet();

    /** Joins two links on their common loop, and sends the client's hello first. */
    void open(String node, Link client, Link owner, byte[] hello) {
        Relay relay = new Relay(node, client, owner);
        open.add(relay);
        Half up = new Half(relay, client, owner);
        up.onMessage(Channel.ORDERED.id(), hello, true);
        client.listen(up);
        owner.listen(new Half(relay, owner, client));
        client.setPaused(false);
        owner.setPaused(false);
    }

    /** A paused server closes no socket, so its clients are let go here. */
    public void close(String node) {
        open.stream().filter(relay -> relay.node().equals(node)).forEach(this::closeSoon);
    }

    public void closeAll() {
        open.forEach(this::closeSoon);
    }

    private void closeSoon(Relay relay) {
        relay.client().loop().execute(() -> close(relay));
    }

    // With no bye of its own, so the client resumes unless the owner said otherwise.
    private void close(Relay relay) {
        open.remove(relay);
        relay.client().close();
        relay.owner().close();
    }

    private record Relay(String node, Link client, Link owner) {}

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
            if (to.send(Channel.ORDERED, payload, payload.length, text) != SendResult.ACCEPTED) {
                close(relay);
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
            if (from.equals(relay.client())) {
                LinkEnd.of(from).ifPresent(LinkEnd::blamePeer);
                from.close(Handshake.Bye.frame(Reason.Code.MALFORMED.because(problem)));
            }
            close(relay);
        }

        @Override
        public void onClosed(String reason) {
            close(relay);
        }
    }
}
