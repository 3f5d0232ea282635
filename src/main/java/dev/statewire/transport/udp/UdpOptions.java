package dev.statewire.transport.udp;

import dev.statewire.endpoint.Address;
import dev.statewire.transport.udp.netcode.Netcode;
import dev.statewire.transport.udp.renet.Channels;
import java.net.InetSocketAddress;
import java.time.InstantSource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How a {@link UdpTransport} is set up. It reads these once, when it is made. */
public final class UdpOptions {
    /** "STATEWIR" in ASCII. */
    public static final long PROTOCOL_ID = 0x5354415445574952L;

    /** Null on a port that serves every room. */
    final @Nullable Address room;

    long protocolId = PROTOCOL_ID;
    byte[] key = Netcode.random(Netcode.KEY_BYTES);
    boolean unsecure;
    List<InetSocketAddress> publicAddresses = List.of();
    int maxClients = 20_000;
    int passBytes = Channels.DEFAULT_PASS_BYTES;
    InstantSource clock = InstantSource.system();

    private UdpOptions(@Nullable Address room) {
        this.room = room;
    }

    /** For a port that serves every room; each token names one. */
    public static UdpOptions allRooms() {
        return new UdpOptions(null);
    }

    /** For a port of one raw room, which a stock renet or netcode client can join. A member's id is its client id. */
    public static UdpOptions oneRoom(Address room, long protocolId) {
        UdpOptions options = new UdpOptions(room);
        options.protocolId = protocolId;
        return options;
    }

    /** The 32 bytes shared with whoever else issues tokens. Unless set, it is random and only this server does. */
    public UdpOptions key(byte[] key) {
        if (key.length != Netcode.KEY_BYTES) {
            throw new IllegalArgumentException("a key has " + Netcode.KEY_BYTES + " bytes, not " + key.length);
        }
        this.key = key.clone();
        this.unsecure = false;
        return this;
    }

    /** renet's unsecure mode: clients make their own tokens, so anyone can join, be anyone, and read the traffic. */
    public UdpOptions unsecure() {
        if (room == null) {
            throw new IllegalStateException("unsecure mode exists only on the port of one raw room");
        }
        key = new byte[Netcode.KEY_BYTES];
        unsecure = true;
        return this;
    }

    /** Where clients reach the port, if not at the address it is bound to. */
    public UdpOptions publicAddresses(List<InetSocketAddress> addresses) {
        publicAddresses = List.copyOf(addresses);
        return this;
    }

    /** Past this many, a client is denied. */
    public UdpOptions maxClients(int maxClients) {
        this.maxClients = maxClients;
        return this;
    }

    /** The bytes that one connection sends at once; the rest follows a millisecond later. 60,000 unless set. */
    public UdpOptions passBytes(int bytes) {
        passBytes = bytes;
        return this;
    }

    /** The clock that tokens expire by. */
    public UdpOptions clock(InstantSource clock) {
        this.clock = clock;
        return this;
    }
}
