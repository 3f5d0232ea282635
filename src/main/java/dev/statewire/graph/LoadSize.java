package dev.statewire.graph;

/** An estimate of the heap that a stored graph takes while it is read and bound. Its writer can tell that beforehand. */
final class LoadSize {
    private static final int NODE_BYTES = 64;

    /** A reference, and a box or the head of a string. */
    private static final int LEAF_BYTES = 24;

    /** About what an object takes, and each of its parts. */
    private static final int OBJECT_BYTES = 56;

    private static final int PART_BYTES = 16;

    private LoadSize() {}

    static long toRead(boolean isNode) {
        return isNode ? NODE_BYTES : LEAF_BYTES;
    }

    static long toBind(Node node) {
        return OBJECT_BYTES + (long) PART_BYTES * node.parts.length;
    }
}
