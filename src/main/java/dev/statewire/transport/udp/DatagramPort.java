package dev.statewire.transport.udp;

import dev.statewire.transport.Loop;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.function.BiConsumer;

/** A bound UDP socket: a real one, or the simulation's. */
public interface DatagramPort extends AutoCloseable {
    /** The thread that receives. */
    Loop loop();

    /** The local address that it is bound to. */
    InetSocketAddress address();

    /** Replaces the receiver of datagrams and their senders. */
    void listen(BiConsumer<byte[], InetSocketAddress> receiver);

    /** Sends from any thread, in one batch. What the socket cannot take is lost, as it might be on the way. */
    void send(List<byte[]> datagrams, InetSocketAddress to);

    @Override
    void close();

    /** Binds a server's socket, on a thread of its own. It uses epoll and batches where it can. */
    static DatagramPort bind(InetSocketAddress address) {
        return NettyPort.forServer(address);
    }
}
