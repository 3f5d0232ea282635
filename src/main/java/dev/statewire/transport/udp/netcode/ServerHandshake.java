package dev.statewire.transport.udp.netcode;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;

/**
 * The server's side of the handshake. It answers only a valid token, and always with less than it was sent.
 *
 * <p>The standard ignores a request whose address or client id is connected. This goes on with it, if its token is
 * new, so that a client which crashed need not wait for its old connection to time out.
 */
public final class ServerHandshake {
    private static final int MAX_PENDING = 4096;
    private static final int MAX_TOKENS = 1 << 16;

    /** The server around it. */
    public interface Host {
        /** Whether a client with this id, at this address, could have a slot now. */
        boolean hasSlot(long clientId, InetSocketAddress from);

        /** Ends any connection with this id or address, and gives the index of a free slot. */
        int claimSlot(long clientId, InetSocketAddress from);

        int slots();

        void send(byte[] datagram, InetSocketAddress to);

        void connected(int index, PrivateToken token, InetSocketAddress from, NetcodeConnection connection);
    }

    private record Pending(PrivateToken token, Use use, byte[] challenge, long expiresNs) {}

    /** A token that has been presented. It belongs to its first address, and makes one connection. */
    private static final class Use {
        final InetSocketAddress from;
        final long expires;
        boolean spent;

        Use(InetSocketAddress from, long expires) {
            this.from = from;
            this.expires = expires;
        }
    }

    private final Host host;
    private final byte[] key;
    private final long protocolId;
    private final Predicate<InetSocketAddress> isOwnAddress;
    private final Challenges challenges = new Challenges(Netcode.random(Aead.KEY_BYTES));
    private final Map<InetSocketAddress, Pending> pending = new LinkedHashMap<>();

    /** By the token's tag. */
    private final Map<ByteBuffer, Use> uses = new LinkedHashMap<>();

    private long challengeSequence;

    /** For challenges and denials, which share their key with the connection that follows: so, above 2^63. */
    private long sequence = Long.MIN_VALUE | Netcode.firstSequence();

    public ServerHandshake(Host host, byte[] key, long protocolId, Predicate<InetSocketAddress> isOwnAddress) {
        this.host = host;
        this.key = key.clone();
        this.protocolId = protocolId;
        this.isOwnAddress = isOwnAddress;
    }

    /** Reads a request or a response, and ignores anything else. */
    public void receive(byte[] datagram, InetSocketAddress from, long maxTimeoutNs, long nowNs, long epochSeconds) {
        dropOldest(pending, MAX_PENDING, waiting -> waiting.expiresNs() <= nowNs);
        dropOldest(uses, MAX_TOKENS, use -> Long.compareUnsigned(use.expires, epochSeconds) <= 0);
        if (datagram.length == Netcode.REQUEST_BYTES && datagram[0] == 0 && Netcode.hasVersionAt(datagram, 1)) {
            request(datagram, from, maxTimeoutNs, nowNs, epochSeconds);
        } else if (PacketKey.isSealed(datagram) && PacketType.of(datagram[0]) == PacketType.RESPONSE) {
            response(datagram, from, maxTimeoutNs, nowNs);
        }
    }

    private static <V> void dropOldest(Map<?, V> table, int limit, Predicate<V> expired) {
        for (var oldest = table.values().iterator(); oldest.hasNext(); oldest.remove()) {
            if (!expired.test(oldest.next()) && table.size() < limit) {
                return;
            }
        }
    }

    private void request(byte[] datagram, InetSocketAddress from, long maxTimeoutNs, long nowNs, long epochSeconds) {
        ByteBuffer in = Netcode.afterVersion(datagram, 1);
        long protocol = in.getLong();
        long expires = in.getLong();
        if (protocol != protocolId || Long.compareUnsigned(expires, epochSeconds) <= 0) {
            return;
        }
        byte[] nonce = Netcode.take(in, Aead.LONG_NONCE_BYTES);
        byte[] sealed = Netcode.take(in, PrivateToken.SEALED_BYTES);
        PrivateToken token = PrivateToken.open(sealed, key, protocolId, expires, nonce);
        if (token == null || !namesThisServer(token)) {
            return;
        }
        ByteBuffer tag = ByteBuffer.wrap(Arrays.copyOfRange(sealed, sealed.length - Aead.TAG_BYTES, sealed.length));
        Use use = uses.computeIfAbsent(tag, unused -> new Use(from, expires));
        if (use.spent || !use.from.equals(from)) {
            return;
        } else if (!host.hasSlot(token.clientId(), from)) {
            reply(token, PacketType.DENIED, new byte[0], from);
            return;
        }
        Pending waiting = pending.get(from);
        if (waiting == null || !waiting.use().equals(use) || waiting.expiresNs() <= nowNs) {
            byte[] challenge = challenges.make(challengeSequence++, token.clientId(), token.userData());
            waiting = new Pending(
                    token, use, challenge, nowNs + token.parameters().timeoutNs(maxTimeoutNs));
            pending.remove(from);
            pending.put(from, waiting);
        }
        reply(token, PacketType.CHALLENGE, waiting.challenge(), from);
    }

    private boolean namesThisServer(PrivateToken token) {
        return token.parameters().servers().stream()
                .anyMatch(server ->
                        isOwnAddress.test(server) || isOwnAddress.test(ConnectionParameters.inOtherForm(server)));
    }

    // It must be this very challenge, so a recorded handshake cannot be played again.
    private void response(byte[] datagram, InetSocketAddress from, long maxTimeoutNs, long nowNs) {
        Pending waiting = pending.get(from);
        if (waiting == null || waiting.expiresNs() <= nowNs) {
            return;
        }
        PrivateToken token = waiting.token();
        PacketKey inbound = new PacketKey(token.parameters().clientKey(), protocolId);
        byte[] body = inbound.open(datagram);
        if (body == null || !MessageDigest.isEqual(body, waiting.challenge())) {
            return;
        } else if (!host.hasSlot(token.clientId(), from)) {
            reply(token, PacketType.DENIED, new byte[0], from);
            return;
        }
        pending.remove(from);
        waiting.use().spent = true;
        int index = host.claimSlot(token.clientId(), from);
        byte[] keepAlive = Netcode.buffer(8).putInt(index).putInt(host.slots()).array();
        PacketKey outbound = new PacketKey(token.parameters().serverKey(), protocolId);
        long timeoutNs = token.parameters().timeoutNs(maxTimeoutNs);
        host.connected(
                index,
                token,
                from,
                new NetcodeConnection(outbound, inbound, Netcode.firstSequence(), keepAlive, timeoutNs, nowNs));
    }

    private void reply(PrivateToken token, PacketType type, byte[] body, InetSocketAddress to) {
        host.send(
                new PacketKey(token.parameters().serverKey(), protocolId).seal(type, sequence++, ByteBuffer.wrap(body)),
                to);
    }
}
