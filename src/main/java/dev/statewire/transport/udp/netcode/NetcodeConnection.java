package dev.statewire.transport.udp.netcode;

import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Either end of a netcode connection once it stands: sealing, replay protection, keep-alives and the timeout. */
public final class NetcodeConnection {
    private static final long KEEP_ALIVE_NS = 250_000_000;
    private static final long UNCONFIRMED_KEEP_ALIVE_NS = 100_000_000;
    private static final int DISCONNECTS = 5;

    private final PacketKey outbound;
    private final PacketKey inbound;
    private final ReplayWindow replay = new ReplayWindow();
    private final byte[] keepAlive;
    private final long timeoutNs;
    private long sequence;

    /** Whether the peer is known to regard itself as connected. Until then it drops payloads. */
    private boolean confirmed;

    private boolean disconnected;
    private long heardNs;
    private long sentNs;

    NetcodeConnection(
            PacketKey outbound, PacketKey inbound, long sequence, byte[] keepAlive, long timeoutNs, long nowNs) {
        this.outbound = outbound;
        this.inbound = inbound;
        this.sequence = sequence;
        this.keepAlive = keepAlive;
        this.timeoutNs = timeoutNs;
        this.heardNs = nowNs;
        this.sentNs = nowNs - KEEP_ALIVE_NS;
    }

    /** The payload in a datagram; null for any other packet, and for what is not authentic or not new. */
    public byte @Nullable [] receive(byte[] datagram, long nowNs) {
        if (!PacketKey.isSealed(datagram)) {
            return null;
        }
        PacketType type = PacketType.of(datagram[0]);
        long number = PacketKey.sequenceOf(datagram);
        if ((type != PacketType.PAYLOAD && type != PacketType.KEEP_ALIVE && type != PacketType.DISCONNECT)
                || !replay.isNew(number)) {
            return null;
        }
        byte[] body = inbound.open(datagram);
        if (body == null) {
            return null;
        }
        replay.add(number);
        heardNs = nowNs;
        confirmed = true;
        disconnected |= type == PacketType.DISCONNECT;
        return type == PacketType.PAYLOAD ? body : null;
    }

    public void send(ByteBuffer payload, Consumer<byte[]> out, long nowNs) {
        if (!confirmed) {
            seal(PacketType.KEEP_ALIVE, ByteBuffer.wrap(keepAlive), out, nowNs);
        }
        seal(PacketType.PAYLOAD, payload, out, nowNs);
    }

    /** Sends a keep-alive if one is due, and gives the time by which to call again. */
    public long keepAlive(Consumer<byte[]> out, long nowNs) {
        long everyNs = Math.min(confirmed ? KEEP_ALIVE_NS : UNCONFIRMED_KEEP_ALIVE_NS, timeoutNs / 4);
        if (nowNs - sentNs >= everyNs) {
            seal(PacketType.KEEP_ALIVE, ByteBuffer.wrap(keepAlive), out, nowNs);
        }
        return sentNs + everyNs;
    }

    /** Says goodbye several times, since nothing confirms it. */
    public void disconnect(Consumer<byte[]> out, long nowNs) {
        for (int i = 0; i < DISCONNECTS; i++) {
            seal(PacketType.DISCONNECT, ByteBuffer.allocate(0), out, nowNs);
        }
    }

    private void seal(PacketType type, ByteBuffer body, Consumer<byte[]> out, long nowNs) {
        sentNs = nowNs;
        out.accept(outbound.seal(type, sequence++, body));
    }

    /** When the last authentic packet came. */
    public long heardNs() {
        return heardNs;
    }

    /** Why the connection is over; null while it lives. */
    public @Nullable String endReason(long nowNs) {
        if (disconnected) {
            return "closed by the peer";
        }
        return nowNs - heardNs >= timeoutNs ? "nothing heard for " + timeoutNs / 1_000_000 + " ms" : null;
    }
}
