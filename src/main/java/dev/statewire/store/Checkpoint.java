package dev.statewire.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.statewire.endpoint.Address;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * A saved room, in its envelope. The bytes are the format, {@code SWRC}, a CRC-32C of the rest, flags, the epoch, the
 * length of the room's path and that path, and the body; numbers are big-endian.
 *
 * @param format of the body
 * @param epoch of the run that began from this checkpoint, or wrote it
 * @param last whether its server stopped there, so that no client has seen anything later
 * @param body empty until the room is first saved
 */
public record Checkpoint(int format, Address address, long epoch, boolean matched, boolean last, byte[] body) {
    public static final int MAX_BYTES = 256 << 20;

    private static final byte FORMAT = 2;
    private static final int MAGIC = 0x53575243;
    private static final int CHECKED_FROM = 9;
    private static final int HEADER_BYTES = CHECKED_FROM + 11;
    private static final int MATCHED = 1;
    private static final int LAST = 2;

    /** In today's format. */
    public Checkpoint(Address address, long epoch, boolean matched, boolean last, byte[] body) {
        this(FORMAT, address, epoch, matched, last, body);
    }

    /** What must be stored before the room runs again, so that a crash from then on is seen as one. */
    public Checkpoint resumed(long fence) {
        return new Checkpoint(format, address, last ? epoch : Math.max(epoch + 1, fence), matched, false, body);
    }

    /** Throws {@link IllegalArgumentException} if it is over {@link #MAX_BYTES} */
    public byte[] toBytes() {
        byte[] path = address.path().getBytes(US_ASCII);
        if (body.length > MAX_BYTES - HEADER_BYTES - path.length) {
            throw new IllegalArgumentException("its " + body.length + " bytes are over the limit of " + MAX_BYTES);
        }
        ByteBuffer bytes = ByteBuffer.allocate(HEADER_BYTES + path.length + body.length)
                .put((byte) format)
                .putInt(MAGIC)
                .putInt(0)
                .put((byte) ((matched ? MATCHED : 0) | (last ? LAST : 0)))
                .putLong(epoch)
                .putShort((short) path.length)
                .put(path)
                .put(body);
        return bytes.putInt(CHECKED_FROM - Integer.BYTES, checksum(bytes.array()))
                .array();
    }

    /** A failure says what is wrong with it. */
    public static Checkpoint read(byte[] stored) throws IOException {
        if (stored.length < HEADER_BYTES) {
            throw new IOException("it is cut short");
        }
        ByteBuffer bytes = ByteBuffer.wrap(stored);
        byte format = bytes.get();
        if (bytes.getInt() != MAGIC) {
            throw new IOException("it is not a checkpoint");
        } else if (format < 1 || format > FORMAT) {
            throw new IOException("it has format " + format + ", and this Statewire reads 1 to " + FORMAT);
        } else if (bytes.getInt() != checksum(stored)) {
            throw new IOException("its checksum does not match");
        }
        byte flags = bytes.get();
        long epoch = bytes.getLong();
        int pathBytes = bytes.getShort();
        return new Checkpoint(
                format,
                Address.parse(new String(stored, HEADER_BYTES, pathBytes, US_ASCII)),
                epoch,
                (flags & MATCHED) != 0,
                (flags & LAST) != 0,
                Arrays.copyOfRange(stored, HEADER_BYTES + pathBytes, stored.length));
    }

    private static int checksum(byte[] stored) {
        CRC32C crc = new CRC32C();
        crc.update(stored, CHECKED_FROM, stored.length - CHECKED_FROM);
        return (int) crc.getValue();
    }
}
