package dev.statewire.transport.udp;

import dev.statewire.endpoint.Address;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.internal.LinkTable;
import dev.statewire.transport.udp.netcode.NetcodeConnection;
import dev.statewire.transport.udp.netcode.PacketType;
import dev.statewire.transport.udp.netcode.PrivateToken;
import dev.statewire.transport.udp.netcode.ServerHandshake;
import dev.statewire.transport.udp.renet.Channels;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.time.InstantSource;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Sorts a server port's datagrams to the handshake or to their links, and keeps the slots. On the port's thread. */
final class Demultiplexer implements ServerHandshake.Host {
    private static final long STOPPED_TIMEOUT_NS = 1_000_000_000;

    private record Slot(int index, long clientId, InetSocketAddress peer, UdpLink link) {}

    private final DatagramPort port;
    private final LinkTable links;
    private final ServerHandshake handshake;
    private final @Nullable Address room;
    private final int maxClients;
    private final int passBytes;
    private final InstantSource clock;
    private final Map<InetSocketAddress, Slot> byPeer = new HashMap<>();
    private final Map<Long, Slot> byClient = new HashMap<>();
    private final BitSet taken = new BitSet();

    Demultiplexer(DatagramPort port, UdpOptions options, LinkTable links) {
        this.port = port;
        this.links = links;
        this.room = options.room;
        this.maxClients = options.maxClients;
        this.passBytes = options.passBytes;
        this.clock = options.clock;
        List<InetSocketAddress> published = options.publicAddresses;
        Predicate<InetSocketAddress> own =
                options.unsecure ? any -> true : named -> published.contains(named) || isBoundTo(named);
        this.handshake = new ServerHandshake(this, options.key, options.protocolId, own);
    }

    private boolean isBoundTo(InetSocketAddress named) {
        InetSocketAddress bound = port.address();
        try {
            return bound.equals(named)
                    || (bound.getAddress().isAnyLocalAddress()
                            && bound.getPort() == named.getPort()
                            && (named.getAddress().isLoopbackAddress()
                                    || NetworkInterface.getByInetAddress(named.getAddress()) != null));
        } catch (SocketException cannotTell) {
            return false;
        }
    }

    void receive(byte[] datagram, InetSocketAddress from) {
        PacketType type = PacketType.of(datagram[0]);
        if (type == PacketType.REQUEST || type == PacketType.RESPONSE) {
            LinkLimits limits = links.limits();
            long timeoutNs =
                    limits == null ? STOPPED_TIMEOUT_NS : limits.idleTimeout().toNanos();
            handshake.receive(
                    datagram,
                    from,
                    timeoutNs,
                    port.loop().nowNs(),
                    clock.instant().getEpochSecond());
        } else {
            Slot slot = byPeer.get(from);
            if (slot != null) {
                slot.link().arrive(datagram);
            }
        }
    }

    @Override
    public boolean hasSlot(long clientId, InetSocketAddress from) {
        return links.limits() != null
                && (byPeer.size() < maxClients || byClient.containsKey(clientId) || byPeer.containsKey(from));
    }

    @Override
    public int claimSlot(long clientId, InetSocketAddress from) {
        for (Slot earlier : new Slot[] {byClient.get(clientId), byPeer.get(from)}) {
            if (earlier != null) {
                free(earlier);
                LinkTable.onLoopOf(earlier.link(), () -> earlier.link().abort("the client connected again"));
            }
        }
        return taken.nextClearBit(0);
    }

    @Override
    public int slots() {
        return maxClients;
    }

    @Override
    public void send(byte[] datagram, InetSocketAddress to) {
        port.send(List.of(datagram), to);
    }

    @Override
    public void connected(int index, PrivateToken token, InetSocketAddress from, NetcodeConnection connection) {
        LinkLimits limits = links.limits();
        if (limits == null) {
            return;
        }
        UdpLink link = new UdpLink(
                port.loop(),
                route(token, from),
                connection,
                new Channels(limits, passBytes),
                ended -> ended(ended, from));
        Slot slot = new Slot(index, token.clientId(), from, link);
        taken.set(index);
        byPeer.put(from, slot);
        byClient.put(token.clientId(), slot);
        link.flush();
        links.add(link);
    }

    private UdpLink.Route route(PrivateToken token, InetSocketAddress from) {
        String clientId = Long.toUnsignedString(token.clientId());
        if (room != null) {
            return new UdpLink.Route(port, from, room.path(), new Link.Pass(clientId, token.userData(), true));
        }
        return UserData.read(token.userData())
                .map(data -> new UdpLink.Route(
                        port,
                        from,
                        data.address().path(),
                        new Link.Pass(
                                data.subject() == null ? "guest-" + clientId : data.subject(), new byte[0], false)))
                .orElseGet(() -> new UdpLink.Route(port, from, "", null));
    }

    /** Called on the link's loop. */
    private void ended(UdpLink link, InetSocketAddress peer) {
        links.remove(link);
        port.loop().execute(() -> {
            Slot slot = byPeer.get(peer);
            if (slot != null && slot.link().equals(link)) {
                free(slot);
            }
        });
    }

    private void free(Slot slot) {
        if (byPeer.remove(slot.peer(), slot)) {
            byClient.remove(slot.clientId());
            taken.clear(slot.index());
        }
    }
}
