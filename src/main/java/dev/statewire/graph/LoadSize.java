package dev.statewire.graph;

/** An estimate of the heap that a stored graph takes while it is read and bound. Its writer can tell that beforehand. */
public final class LoadSize {
    private static final int NODE_BYTES = 64;

    /** A reference, and a box or the head of a string. */
    private static final int LEAF_BYTES = 24;

    /** About what an object takes, and each of its parts. */
    static final int OBJECT_BYTES = 56;

    private static final int PART_BYTES = 16;

    /** A stored room is held as the store gave it, as its envelopes hold it, and as their bodies do. */
    private static final int COPIES = 3;

    /** A tag, and a number or a reference. */
    private static final int STORED_PART_BYTES = 4;

    private LoadSize() {}

    public static long ofStored(long storedBytes) {
        return COPIES * storedBytes;
    }

    /** All that a field or an item takes, apart from what it refers to. */
    static long ofPart(boolean isNode) {
        return ofStored(STORED_PART_BYTES) + toRead(isNode) + PART_BYTES;
    }

    /** What a number of this width takes beyond that. */
    static long ofNumber(int widthBytes) {
        return ofStored(Math.max(0, 1 + widthBytes - STORED_PART_BYTES));
    }

    static long toRead(boolean isNode) {
        return isNode ? NODE_BYTES : LEAF_BYTES;
    }

    static long toBind(Node node) {
        return OBJECT_BYTES + (long) PART_BYTES * node.parts.length;
    }
}
