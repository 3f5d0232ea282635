package dev.statewire.transport;

import dev.statewire.transport.memory.MemoryTransport;

class MemoryTransportTest extends TransportContract {
    private final MemoryTransport memory = new MemoryTransport();

    @Override
    protected Transport transport() {
        return memory;
    }

    @Override
    protected Dialer dialer() {
        return memory;
    }
}
