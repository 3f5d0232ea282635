package dev.statewire.transport.udp;

import java.util.ArrayList;
import java.util.List;

/** The datagrams on their way from the port's thread to a link's. Like a socket's buffer, it drops what does not fit. */
final class ReceiveQueue {
    private static final int MAX_BYTES = 512 * 1024;
    private static final int OVERHEAD_BYTES = 64;

    private List<byte[]> waiting = new ArrayList<>();
    private int bytes;

    /** Whether it is the first since the last {@link #take}, so that the link needs waking. */
    synchronized boolean add(byte[] datagram) {
        if (bytes >= MAX_BYTES) {
            return false;
        }
        bytes += datagram.length + OVERHEAD_BYTES;
        waiting.add(datagram);
        return waiting.size() == 1;
    }

    synchronized List<byte[]> take() {
        if (waiting.isEmpty()) {
            return List.of();
        }
        List<byte[]> taken = waiting;
        waiting = new ArrayList<>();
        bytes = 0;
        return taken;
    }
}
