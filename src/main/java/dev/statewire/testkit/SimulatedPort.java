package dev.statewire.testkit;

import dev.statewire.transport.Loop;
import dev.statewire.transport.udp.DatagramPort;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A UDP socket in a simulation: the server's, or a client's on its network. */
final class SimulatedPort implements DatagramPort {
    /** IPv4 and UDP. */
    private static final int HEADER_BYTES = 28;

    private static final int PORTS = 0xffff;

    private final Loop loop;
    private final InetSocketAddress address;

    /** Every port that was ever opened, the server's first. */
    private final Map<InetSocketAddress, SimulatedPort> all;

    /** Null for the server's. */
    private final @Nullable Network network;

    private BiConsumer<byte[], InetSocketAddress> receiver = (datagram, from) -> {};
    private boolean closed;

    private SimulatedPort(Loop loop, Map<InetSocketAddress, SimulatedPort> all, @Nullable Network network) {
        this.loop = loop;
        this.all = all;
        this.network = network;
        this.address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 1 + all.size() % PORTS);
        all.put(address, this);
    }

    static SimulatedPort ofServer(Loop loop) {
        return new SimulatedPort(loop, new HashMap<>(), null);
    }

    SimulatedPort client(Network on) {
        SimulatedPort port = new SimulatedPort(loop, all, on);
        on.ports.add(port);
        return port;
    }

    @Override
    public Loop loop() {
        return loop;
    }

    @Override
    public InetSocketAddress address() {
        return address;
    }

    @Override
    public void listen(BiConsumer<byte[], InetSocketAddress> receiver) {
        this.receiver = receiver;
    }

    @Override
    public void send(List<byte[]> datagrams, InetSocketAddress to) {
        SimulatedPort target = all.get(to);
        Network path = network != null || target == null ? network : target.network;
        if (closed || target == null || path == null) {
            return;
        }
        for (byte[] datagram : datagrams) {
            if (network == null) {
                path.bytesDown += datagram.length + HEADER_BYTES;
            } else {
                path.bytesUp += datagram.length + HEADER_BYTES;
            }
            int copies = path.isOut() || path.happens(path.loss) ? 0 : path.happens(path.duplication) ? 2 : 1;
            for (int i = 0; i < copies; i++) {
                loop.schedule(path.transitNs(), () -> target.arrive(datagram, address));
            }
        }
    }

    private void arrive(byte[] datagram, InetSocketAddress from) {
        if (!closed) {
            receiver.accept(datagram, from);
        }
    }

    @Override
    public void close() {
        closed = true;
        if (network != null) {
            network.ports.remove(this);
        }
    }
}
