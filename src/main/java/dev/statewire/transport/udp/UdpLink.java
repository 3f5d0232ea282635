package dev.statewire.transport.udp;

import dev.statewire.endpoint.Channel;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkStats;
import dev.statewire.transport.Loop;
import dev.statewire.transport.SendResult;
import dev.statewire.transport.internal.Alarm;
import dev.statewire.transport.internal.Inbox;
import dev.statewire.transport.internal.LinkTable;
import dev.statewire.transport.internal.Traffic;
import dev.statewire.transport.udp.netcode.Line;
import dev.statewire.transport.udp.renet.Channels;
import dev.statewire.transport.udp.renet.RenetException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Either end of a connection. The port's thread only queues its datagrams; they are opened on the link's own loop. */
final class UdpLink implements Link {
    /** Small messages of this size still share one packet. */
    private static final int BATCH_BYTES = 1150;

    private static final long LINGER_NS = 5_000_000_000L;

    /** Where a link leads, and who its token says is there. */
    record Route(
            DatagramPort port,
            InetSocketAddress peer,
            String path,
            @Nullable Pass pass) {}

    private final long id = LinkTable.nextId();
    private final Route route;
    private final Line line;
    private final Channels channels;
    private final Consumer<UdpLink> onEnd;
    private final Inbox inbox = new Inbox(this, this::pump);
    private final Arrivals arrivals = new Arrivals();
    private final Traffic traffic;
    private volatile Loop loop;
    private Alarm alarm;
    private List<byte[]> outgoing = new ArrayList<>();

    /** The channels that the listener has found full. */
    private final Set<Channel> blocked = new HashSet<>(2);

    /** {@link Alarm#NEVER} until this end closes. */
    private long lingerUntilNs = Alarm.NEVER;

    private boolean ended;

    UdpLink(Loop loop, Route route, Line line, Channels channels, Consumer<UdpLink> onEnd) {
        this.loop = loop;
        this.route = route;
        this.line = line;
        this.channels = channels;
        this.onEnd = onEnd;
        this.traffic = new Traffic(loop.nowNs());
        this.alarm = new Alarm(loop, this::pump);
    }

    /** For the port's thread. */
    void arrive(byte[] datagram) {
        if (arrivals.add(datagram)) {
            LinkTable.onLoopOf(this, this::pump);
        }
    }

    /** Reads what has come, passes messages on, and sends what is due. */
    void pump() {
        long nowNs = loop.nowNs();
        try {
            for (byte[] datagram : arrivals.take()) {
                traffic.received(datagram.length);
                byte[] packet = ended ? null : line.receive(datagram, nowNs);
                if (packet != null) {
                    channels.receive(packet, nowNs);
                }
            }
        } catch (RenetException e) {
            inbox.malformed(String.valueOf(e.getMessage()));
            if (lingerUntilNs == Alarm.NEVER) {
                abort(String.valueOf(e.getMessage()));
            }
        }
        if (ended) {
            return;
        }
        String over = line.endReason(nowNs);
        // At the end all is handed over, paused or not: the peer was told that it had arrived.
        channels.deliver(
                () -> over != null || lingerUntilNs != Alarm.NEVER || inbox.isFlowing(),
                (message, channel) -> inbox.message(channel, message, false));
        if (over != null) {
            end(over);
            return;
        }
        flush();
    }

    @Override
    public void flush() {
        if (ended) {
            return;
        }
        long nowNs = loop.nowNs();
        long deadlineNs = channels.write(packet -> line.send(packet, outgoing::add, nowNs), nowNs);
        if (lingerUntilNs != Alarm.NEVER && (channels.isDone() || nowNs >= lingerUntilNs)) {
            abort("closed");
            return;
        }
        alarm.ringBy(Math.min(deadlineNs, line.keepAlive(outgoing::add, nowNs)));
        transmit();
        if (!blocked.isEmpty() && blocked.removeIf(channels::hasDrained)) {
            LinkTable.onLoopOf(this, inbox::writable);
        }
    }

    private void transmit() {
        if (!outgoing.isEmpty()) {
            outgoing.forEach(datagram -> traffic.sent(datagram.length));
            route.port().send(outgoing, route.peer());
            outgoing = new ArrayList<>();
        }
    }

    /** Tells the peer and the listener, without waiting for anything under way. */
    void abort(String reason) {
        if (!ended) {
            line.disconnect(outgoing::add, loop.nowNs());
            transmit();
            end(reason);
        }
    }

    private void end(String reason) {
        ended = true;
        alarm.cancel();
        channels.close();
        onEnd.accept(this);
        inbox.closed(reason);
    }

    @Override
    public void close(byte[] lastWords) {
        inbox.finish();
        if (!ended && lingerUntilNs == Alarm.NEVER) {
            if (lastWords.length > 0) {
                channels.force(Channel.ORDERED, lastWords);
            }
            lingerUntilNs = loop.nowNs() + LINGER_NS;
            flush();
        }
    }

    @Override
    public SendResult send(Channel channel, byte[] bytes, int length, boolean text) {
        if (ended || lingerUntilNs != Alarm.NEVER) {
            return SendResult.NOT_CONNECTED;
        }
        SendResult result = channels.send(channel, bytes, length);
        if (result == SendResult.FULL) {
            blocked.add(channel);
        }
        return result;
    }

    @Override
    public boolean isWritable(Channel channel) {
        if (ended || lingerUntilNs != Alarm.NEVER) {
            return false;
        } else if (!channels.isWritable(channel)) {
            blocked.add(channel);
            return false;
        }
        return true;
    }

    @Override
    public void moveTo(Loop target, Runnable then) {
        inbox.listen(null);
        // Later, because the caller may be in the middle of a read on this loop.
        loop.execute(() -> {
            alarm.cancel();
            alarm = new Alarm(target, this::pump);
            loop = target;
            target.execute(() -> {
                then.run();
                pump();
            });
        });
    }

    @Override
    public void expect(List<Channel> inbound, boolean raw) {
        channels.expect(inbound, raw);
    }

    @Override
    public Optional<Pass> pass() {
        return Optional.ofNullable(route.pass());
    }

    @Override
    public boolean losesPayloads() {
        return true;
    }

    @Override
    public LinkStats stats() {
        return traffic.stats(channels.roundTripNs(), channels.loss(), loop.nowNs());
    }

    @Override
    public void listen(Listener listener) {
        inbox.listen(listener);
    }

    @Override
    public void setPaused(boolean paused) {
        inbox.setPaused(paused);
    }

    @Override
    public int batchBytes() {
        return BATCH_BYTES;
    }

    @Override
    public long id() {
        return id;
    }

    @Override
    public String path() {
        return route.path();
    }

    @Override
    public String transport() {
        return "udp";
    }

    @Override
    public Loop loop() {
        return loop;
    }
}
