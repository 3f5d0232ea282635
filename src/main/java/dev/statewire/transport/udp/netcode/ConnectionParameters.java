package dev.statewire.transport.udp.netcode;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * What the public and the private part of a token both hold.
 *
 * @param timeoutSeconds none, unless positive
 */
public record ConnectionParameters(
        int timeoutSeconds, List<InetSocketAddress> servers, byte[] clientKey, byte[] serverKey) {
    private static final int MAX_SERVERS = 32;
    private static final int IPV4 = 1;
    private static final int IPV6 = 2;

    public ConnectionParameters {
        requireServers(servers.size());
        servers = List.copyOf(servers);
    }

    private static void requireServers(int count) {
        if (count < 1 || count > MAX_SERVERS) {
            throw new IllegalArgumentException("a token names 1 to " + MAX_SERVERS + " servers, not " + count);
        }
    }

    /** In renet's form an IPv6 address is in network order; in the standard's, each pair of bytes is swapped. */
    void write(ByteBuffer out, boolean renet) {
        out.putInt(timeoutSeconds).putInt(servers.size());
        for (InetSocketAddress server : servers) {
            byte[] address = server.getAddress().getAddress();
            out.put((byte) (address.length == 4 ? IPV4 : IPV6))
                    .put(renet ? address : swapped(address))
                    .putShort((short) server.getPort());
        }
        out.put(clientKey).put(serverKey);
    }

    static ConnectionParameters read(ByteBuffer in, boolean renet) {
        int timeoutSeconds = in.getInt();
        int count = in.getInt();
        requireServers(count);
        List<InetSocketAddress> servers = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            int type = in.get();
            if (type != IPV4 && type != IPV6) {
                throw new IllegalArgumentException("a token has an address of type " + type);
            }
            byte[] address = Netcode.take(in, type == IPV4 ? 4 : 16);
            servers.add(new InetSocketAddress(address(renet ? address : swapped(address)), in.getShort() & 0xffff));
        }
        return new ConnectionParameters(
                timeoutSeconds, servers, Netcode.take(in, Aead.KEY_BYTES), Netcode.take(in, Aead.KEY_BYTES));
    }

    /** What the other form would have read this address as. */
    static InetSocketAddress inOtherForm(InetSocketAddress server) {
        return new InetSocketAddress(address(swapped(server.getAddress().getAddress())), server.getPort());
    }

    private static byte[] swapped(byte[] address) {
        byte[] swapped = address.clone();
        for (int i = 0; address.length == 16 && i < address.length; i++) {
            swapped[i] = address[i ^ 1];
        }
        return swapped;
    }

    private static InetAddress address(byte[] bytes) {
        try {
            return InetAddress.getByAddress(bytes);
        } catch (UnknownHostException e) {
            throw new IllegalStateException("an address has 4 or 16 bytes", e);
        }
    }

    /** The silence after which a connection is dead: the token's, but no longer than this end's own limit. */
    long timeoutNs(long limitNs) {
        return timeoutSeconds > 0 ? Math.min(timeoutSeconds * Netcode.SECOND_NS, limitNs) : limitNs;
    }
}
