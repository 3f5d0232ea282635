package dev.statewire.transport.udp.renet;

/** The peer sent what ends a renet connection. */
public final class RenetException extends Exception {
    /** renet's own names for these, in upper case. */
    public enum Fault {
        BUFFER_TOO_SHORT,
        INVALID_PACKET_TYPE,
        INVALID_NUM_SLICES,
        EMPTY_SLICE,
        SLICE_SIZE_ABOVE_LIMIT,
        INVALID_ACK_RANGE,
        RECEIVED_INVALID_CHANNEL_ID,
        INVALID_SLICE_MESSAGE,
        RELIABLE_CHANNEL_MAX_MEMORY_REACHED
    }

    private final Fault fault;

    RenetException(Fault fault, String problem) {
        super(problem, null, false, false);
        this.fault = fault;
    }

    public Fault fault() {
        return fault;
    }
}
