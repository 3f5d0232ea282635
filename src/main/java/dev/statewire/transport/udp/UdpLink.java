package dev.statewire.transport.udp;

import dev.statewire.endpoint.Channel;
import dev.statewire.transport.LinkStats;
import dev.statewire.transport.Loop;
import dev.statewire.transport.SendResult;
import dev.statewire.transport.internal.Alarm;
import dev.statewire.transport.internal.LinkEnd;
import dev.statewire.transport.internal.LinkTable;
import dev.statewire.transport.internal.Traffic;
import dev.statewire.transport.udp.netcode.NetcodeConnection;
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
final class UdpLink extends LinkEnd {
    /** Small messages of this size still share one packet. */
    private static final int BATCH_BYTES = 1150;

    private static final long LINGER_NS = 5_000_000_000L;

    /** Where a link leads, and who its token says is there. */
    record Route(
            DatagramPort port,
            InetSocketAddress peer,
            String path,
            @Nullable Pass pass) {}

    private final Route route;
    private final NetcodeConnection connection;
    private final Channels channels;
    private final Consumer<UdpLink> onEnd;
    private final ReceiveQueue arrivals = new ReceiveQueue();
    private final Traffic traffic;
    private Alarm alarm;
    private List<byte[]> outgoing = new ArrayList<>();

    /** The channels that the listener has found full. */
    private final Set<Channel> blocked = new HashSet<>(2);

    /** {@link Alarm#NEVER} until this end closes. */
    private long lingerUntilNs = Alarm.NEVER;

    private boolean ended;
    private Runnable afterEnd = () -> {};

    UdpLink(Loop loop, Route route, NetcodeConnection connection, Channels channels, Consumer<UdpLink> onEnd) {
        super("udp", route.path(), loop, channels.budget());
        this.route = route;
        this.connection = connection;
        this.channels = channels;
        this.onEnd = onEnd;
        this.traffic = new Traffic(loop.nowNs());
        this.alarm = new Alarm(loop, this::read);
    }

    /** For the port's thread. */
    void arrive(byte[] datagram) {
        if (arrivals.add(datagram)) {
            LinkTable.onLoopOf(this, this::read);
        }
    }

    /** Reads what has come, passes messages on, and sends what is due. */
    @Override
    protected void read() {
        long nowNs = loop.nowNs();
        try {
            for (byte[] datagram : arrivals.take()) {
                traffic.received(datagram.length);
                byte[] packet = ended ? null : connection.receive(datagram, nowNs);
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
        String over = connection.endReason(nowNs);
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
        long deadlineNs = channels.write(packet -> connection.send(packet, outgoing::add, nowNs), nowNs);
        if (lingerUntilNs != Alarm.NEVER && (channels.isDone() || nowNs >= lingerUntilNs)) {
            abort("closed");
            return;
        }
        alarm.ringBy(Math.min(deadlineNs, connection.keepAlive(outgoing::add, nowNs)));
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

    /** Tells the peer too, without waiting for anything under way. */
    @Override
    public void abort(String reason) {
        if (!ended) {
            connection.disconnect(outgoing::add, loop.nowNs());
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
        afterEnd.run();
    }

    /** No kernel resends for it, so that is when the peer has acknowledged all, or the linger is over. */
    @Override
    public void closeThen(Runnable then) {
        if (ended) {
            super.closeThen(then);
        } else {
            afterEnd = then;
            close();
        }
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
            alarm = new Alarm(target, this::read);
            loop = target;
            target.execute(() -> {
                then.run();
                read();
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
    public long heardNs() {
        return connection.heardNs();
    }

    @Override
    public int batchBytes() {
        return BATCH_BYTES;
    }
}
