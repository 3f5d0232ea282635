package dev.statewire.testkit;

import dev.statewire.endpoint.Channel;
import dev.statewire.transport.internal.NetworkPath;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One direction of one simulated link. */
final class Wire implements NetworkPath {
    private static final long MIN_RESEND_NS = 50_000_000;

    private static final class Packet {
        final Channel channel;
        final int bytes;
        final Runnable arrive;
        final long sentNs;
        boolean arrived;
        boolean delivered;

        /** The last payload on channel 2 before this one, which none may overtake; null if there is none. */
        @Nullable
        Packet barrier;

        final List<Packet> heldBack = new ArrayList<>(0);

        Packet(Channel channel, int bytes, Runnable arrive, long sentNs) {
            this.channel = channel;
            this.bytes = bytes;
            this.arrive = arrive;
            this.sentNs = sentNs;
        }
    }

    final boolean isUp;
    private final Network network;
    private final long idleNs;
    private final Map<Integer, Queue<Packet>> ordered = new HashMap<>();
    private Consumer<String> tellReceiver = reason -> {};
    private Runnable cutBothWays = () -> {};
    private @Nullable Packet lastOnDefault;
    private boolean dead;

    Wire(Network network, boolean isUp, long idleNs) {
        this.network = network;
        this.isUp = isUp;
        this.idleNs = idleNs;
    }

    void pairWith(Wire back) {
        cutBothWays = () -> {
            cut(0);
            back.cut(idleNs);
        };
    }

    @Override
    public void open(Consumer<String> cut) {
        tellReceiver = cut;
        network.wires.add(this);
    }

    @Override
    public void carry(Channel channel, int bytes, Runnable arrive, Runnable lost) {
        Packet packet = new Packet(channel, bytes, arrive, network.loop.nowNs());
        if (channel.id() == Channel.ORDERED.id()) {
            lastOnDefault = packet;
        } else {
            packet.barrier = lastOnDefault;
        }
        if (channel.kind() == Channel.Kind.ORDERED) {
            ordered.computeIfAbsent(channel.id(), id -> new ArrayDeque<>()).add(packet);
        }
        transmit(packet, lost);
    }

    private void transmit(Packet packet, Runnable lost) {
        if (dead) {
            return;
        }
        count(packet);
        if (!network.isOut() && !network.happens(network.loss)) {
            network.loop.schedule(network.transitNs(), () -> land(packet));
            if (network.happens(network.duplication)) {
                count(packet);
                network.loop.schedule(network.transitNs(), () -> land(packet));
            }
        } else if (!packet.channel.isReliable()) {
            lost.run();
        } else if (network.loop.nowNs() - packet.sentNs >= idleNs) {
            cutBothWays.run();
        } else {
            long resendNs = MIN_RESEND_NS + 2 * (network.latencyNs + network.jitterNs);
            long outageNs = Math.min(network.outageEndsNs - network.loop.nowNs(), idleNs);
            network.loop.schedule(Math.max(resendNs, outageNs), () -> transmit(packet, lost));
        }
    }

    private void count(Packet packet) {
        if (isUp) {
            network.bytesUp += packet.bytes;
        } else {
            network.bytesDown += packet.bytes;
        }
    }

    // As a real transport does, this drops the repeat of a reliable payload. That of an unreliable one gets through.
    private void land(Packet packet) {
        if (dead || (packet.arrived && packet.channel.isReliable())) {
            return;
        }
        packet.arrived = true;
        Queue<Packet> line = packet.channel.kind() == Channel.Kind.ORDERED ? ordered.get(packet.channel.id()) : null;
        if (line == null) {
            deliver(packet);
        }
        while (line != null && !line.isEmpty() && line.element().arrived) {
            deliver(line.remove());
        }
    }

    private static void deliver(Packet packet) {
        if (packet.barrier != null && !packet.barrier.delivered) {
            packet.barrier.heldBack.add(packet);
        } else {
            packet.delivered = true;
            packet.arrive.run();
            packet.heldBack.forEach(Wire::deliver);
        }
    }

    /** Kills the link if the outage that has just begun lasts its whole idle timeout. */
    void watchOutage() {
        network.loop.schedule(idleNs, () -> {
            if (network.isOut()) {
                cutBothWays.run();
            }
        });
    }

    void cut(long noticedInNs) {
        if (!dead) {
            dead = true;
            network.wires.remove(this);
            network.loop.schedule(noticedInNs, () -> tellReceiver.accept("the link was cut"));
        }
    }
}
