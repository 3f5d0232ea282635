package dev.statewire.store;

import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * What has changed in a room since the commit before, in its envelope: the body's length, a CRC-32C of the rest, the
 * number, and the body. Its format is that of the checkpoint which it follows.
 */
public record Commit(long number, byte[] body) {
    private static final int CHECKED_FROM = 8;
    private static final int HEADER_BYTES = 16;

    /** Throws {@link IllegalArgumentException} if it is over {@link Checkpoint#MAX_BYTES} */
    public byte[] toBytes() {
        if (body.length > Checkpoint.MAX_BYTES) {
            throw new IllegalArgumentException(
                    "a commit's " + body.length + " bytes are over the limit of " + Checkpoint.MAX_BYTES);
        }
        ByteBuffer bytes = ByteBuffer.allocate(HEADER_BYTES + body.length)
                .putInt(body.length)
                .putInt(0)
                .putLong(number)
                .put(body);
        return bytes.putInt(Integer.BYTES, Checkpoint.checksum(bytes, CHECKED_FROM, bytes.limit()))
                .array();
    }

    /** Reads the next, and moves past it. */
    static Commit read(ByteBuffer bytes) throws IOException {
        int start = bytes.position();
        int length = bytes.remaining() < HEADER_BYTES ? -1 : bytes.getInt();
        if (length < 0 || length > bytes.limit() - start - HEADER_BYTES) {
            throw new IOException("one of its commits is cut short");
        } else if (bytes.getInt() != Checkpoint.checksum(bytes, start + CHECKED_FROM, start + HEADER_BYTES + length)) {
            throw new IOException("the checksum of one of its commits does not match");
        }
        Commit commit = new Commit(bytes.getLong(), new byte[length]);
        bytes.get(commit.body);
        return commit;
    }
}
