package dev.statewire.transport.udp.renet;

/** A small message or one slice of a large one: the unit that is sent, lost and acknowledged. */
final class Part {
    final long id;
    final byte[] bytes;
    final int index;

    /** The message's number of slices; 0 for a small message. */
    final int slices;

    boolean acknowledged;

    /** Whether it waits to be sent again. */
    boolean due;

    /** The last packet that carried it. The loss of an earlier one says nothing. */
    long packet = -1;

    long sentNs;

    /** How many more packets should repeat it, on a low-latency channel. */
    int repeats;

    Part(long id, byte[] bytes, int index, int slices) {
        this.id = id;
        this.bytes = bytes;
        this.index = index;
        this.slices = slices;
    }

    /** What the receiver sets aside for it. */
    int cost() {
        return slices == 0 ? bytes.length : Packet.SLICE_BYTES;
    }
}
