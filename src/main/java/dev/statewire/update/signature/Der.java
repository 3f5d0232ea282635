package dev.statewire.update.signature;

import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.util.HexFormat;

/** Writes the few DER values that the JDK can read but has no public way to write. */
public final class Der {
    static final int SEQUENCE = 0x30;

    private Der() {}

    public static byte[] sequence(byte[]... items) {
        return tagged(SEQUENCE, items);
    }

    public static byte[] bitString(byte[] bytes) {
        return tagged(0x03, new byte[] {0}, bytes);
    }

    /** An object identifier, from its encoded arcs. */
    public static byte[] oid(String hex) {
        return tagged(0x06, HexFormat.of().parseHex(hex));
    }

    public static byte[] tagged(int tag, byte[]... parts) {
        ByteArrayOutputStream content = new ByteArrayOutputStream();
        for (byte[] part : parts) {
            content.writeBytes(part);
        }
        ByteArrayOutputStream value = new ByteArrayOutputStream();
        value.write(tag);
        int length = content.size();
        int lengthBytes = (BigInteger.valueOf(length).bitLength() + 7) / 8;
        if (length >= 0x80) {
            value.write(0x80 | lengthBytes);
        }
        for (int i = Math.max(lengthBytes, 1) - 1; i >= 0; i--) {
            value.write(length >>> (8 * i));
        }
        value.writeBytes(content.toByteArray());
        return value.toByteArray();
    }
}
