package dev.statewire.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.statewire.endpoint.Address;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/**
 * All of a room, in its envelope. The bytes are the format, {@code SWRC}, a CRC-32C of the rest, the length of the whole,
 * the number, flags, the epoch, the length of the room's path and that path, and the body; numbers are big-endian. Formats 1
 * and 2 have no length and no number.
 *
 * @param format of the body
 * @param number of the last commit that it holds
 * @param epoch of the run that wrote it
 * @param last whether its server stopped there, so that no client has seen anything later
 * @param body empty if release 0.1.0 had only begun the room
 */
public record Checkpoint(
        int format, Address address, long number, long epoch, boolean matched, boolean last, byte[] body) {
    public static final int MAX_BYTES = 256 << 20;

    private static final byte FORMAT = 3;
    private static final int MAGIC = 0x53575243;
    private static final int CHECKED_FROM = 9;
    private static final int OLD_HEADER_BYTES = CHECKED_FROM + 11;
    private static final int HEADER_BYTES = OLD_HEADER_BYTES + 12;
    private static final int MATCHED = 1;
    private static final int LAST = 2;

    /** In today's format. */
    public Checkpoint(Address address, long number, long epoch, boolean matched, boolean last, byte[] body) {
        this(FORMAT, address, number, epoch, matched, last, body);
    }

    /** In today's format. Throws {@link IllegalArgumentException} if it is over {@link #MAX_BYTES} */
    public byte[] toBytes() {
        byte[] path = address.path().getBytes(US_ASCII);
        if (body.length > MAX_BYTES - HEADER_BYTES - path.length) {
            throw new IllegalArgumentException("its " + body.length + " bytes are over the limit of " + MAX_BYTES);
        }
        int length = HEADER_BYTES + path.length + body.length;
        ByteBuffer bytes = ByteBuffer.allocate(length)
                .put(FORMAT)
                .putInt(MAGIC)
                .putInt(0)
                .putInt(length)
                .putLong(number)
                .put((byte) ((matched ? MATCHED : 0) | (last ? LAST : 0)))
                .putLong(epoch)
                .putShort((short) path.length)
                .put(path)
                .put(body);
        return bytes.putInt(CHECKED_FROM - Integer.BYTES, checksum(bytes, CHECKED_FROM, length))
                .array();
    }

    /** Reads the one that these bytes begin with, and moves past it. A failure says what is wrong with it. */
    static Checkpoint read(ByteBuffer bytes) throws IOException {
        if (bytes.remaining() < OLD_HEADER_BYTES) {
            throw new IOException("it is cut short");
        }
        byte format = bytes.get();
        if (bytes.getInt() != MAGIC) {
            throw new IOException("it is not a checkpoint");
        } else if (format < 1 || format > FORMAT) {
            throw new IOException("it has format " + format + ", and this Statewire reads 1 to " + FORMAT);
        }
        int checksum = bytes.getInt();
        int length = format < FORMAT ? bytes.limit() : bytes.getInt();
        if (length > bytes.limit() || length < OLD_HEADER_BYTES) {
            throw new IOException("it is cut short");
        } else if (checksum != checksum(bytes, CHECKED_FROM, length)) {
            throw new IOException("its checksum does not match");
        }
        try {
            long number = format < FORMAT ? 0 : bytes.getLong();
            byte flags = bytes.get();
            long epoch = bytes.getLong();
            byte[] path = new byte[bytes.getShort()];
            byte[] body = new byte[length - bytes.get(path).position()];
            bytes.get(body);
            Address address = Address.parse(new String(path, US_ASCII));
            return new Checkpoint(format, address, number, epoch, (flags & MATCHED) != 0, (flags & LAST) != 0, body);
        } catch (RuntimeException unfit) { // The checksum does not cover the format.
            throw new IOException("its header is not one of format " + format, unfit);
        }
    }

    static int checksum(ByteBuffer bytes, int from, int to) {
        CRC32C crc = new CRC32C();
        crc.update(bytes.slice(from, to - from));
        return (int) crc.getValue();
    }
}
