package dev.statewire.transport.udp.netcode;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The client's way in: it tries each of the token's servers in turn, until one lets it in or the token expires. */
public final class ClientHandshake {
    private static final long RETRY_NS = 100_000_000;
    private static final long MAX_LIFE_SECONDS = 3600;

    private final PublicToken token;
    private final PacketKey outbound;
    private final PacketKey inbound;
    private final long timeoutNs;
    private final long expiresNs;
    private long sequence = Netcode.firstSequence();
    private int server;

    /** When the present step began. */
    private long stepNs;

    private long nextSendNs;

    /** Null until this server has sent one. */
    private byte @Nullable [] challenge;

    /** Null until every server has failed. */
    private @Nullable String failure;

    public ClientHandshake(PublicToken token, long maxTimeoutNs, long nowNs) {
        this.token = token;
        this.outbound = new PacketKey(token.parameters().clientKey(), token.protocolId());
        this.inbound = new PacketKey(token.parameters().serverKey(), token.protocolId());
        this.timeoutNs = token.parameters().timeoutNs(maxTimeoutNs);
        long life = token.expires() - token.created();
        this.expiresNs = nowNs + (life < 0 ? MAX_LIFE_SECONDS : Math.min(life, MAX_LIFE_SECONDS)) * Netcode.SECOND_NS;
        this.stepNs = this.nextSendNs = nowNs;
    }

    /** The server being tried. */
    public InetSocketAddress server() {
        return token.parameters().servers().get(server);
    }

    public @Nullable String failure() {
        return failure;
    }

    /** Sends what is due, and gives the time by which to call again. */
    public long advance(BiConsumer<byte[], InetSocketAddress> out, long nowNs) {
        if (failure == null && nowNs >= expiresNs) {
            failure = "the connect token expired";
        } else if (failure == null && nowNs - stepNs >= timeoutNs) {
            tryNextServer("no answer over UDP from ", nowNs);
        }
        if (failure == null && nowNs >= nextSendNs) {
            nextSendNs = nowNs + RETRY_NS;
            out.accept(
                    challenge == null
                            ? token.request()
                            : outbound.seal(PacketType.RESPONSE, sequence++, ByteBuffer.wrap(challenge)),
                    server());
        }
        return nextSendNs;
    }

    /** Reads a datagram, and gives the connection once it stands. */
    public @Nullable NetcodeConnection receive(byte[] datagram, InetSocketAddress from, long nowNs) {
        byte[] body = failure == null && from.equals(server()) && PacketKey.isSealed(datagram)
                ? inbound.open(datagram)
                : null;
        PacketType type = body == null ? PacketType.INVALID : PacketType.of(datagram[0]);
        if (type == PacketType.DENIED) {
            tryNextServer("denied, as full or stopped, by ", nowNs);
        } else if (type == PacketType.CHALLENGE && challenge == null) {
            challenge = body;
            stepNs = nextSendNs = nowNs;
        } else if (type == PacketType.KEEP_ALIVE && challenge != null) {
            NetcodeConnection connection =
                    new NetcodeConnection(outbound, inbound, sequence, new byte[8], timeoutNs, nowNs);
            connection.receive(datagram, nowNs);
            return connection;
        }
        return null;
    }

    private void tryNextServer(String why, long nowNs) {
        if (server + 1 == token.parameters().servers().size()) {
            failure = why + server().getHostString() + " port " + server().getPort();
        } else {
            server++;
            challenge = null;
            stepNs = nextSendNs = nowNs;
        }
    }
}
