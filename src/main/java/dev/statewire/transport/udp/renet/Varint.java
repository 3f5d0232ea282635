package dev.statewire.transport.udp.renet;

import java.nio.ByteBuffer;

/** QUIC's integers: big-endian, with the length in the top two bits. */
final class Varint {
    private Varint() {}

    static int size(long value) {
        return value < 1 << 6 ? 1 : value < 1 << 14 ? 2 : value < 1 << 30 ? 4 : 8;
    }

    static void write(ByteBuffer out, long value) {
        switch (size(value)) {
            case 1 -> out.put((byte) value);
            case 2 -> out.putShort((short) (value | 0x4000));
            case 4 -> out.putInt((int) (value | 0x8000_0000L));
            default -> out.putLong(value | 0xc000_0000_0000_0000L);
        }
    }

    static long read(ByteBuffer in) {
        int first = in.get() & 0xff;
        long value = first & 0x3f;
        for (int rest = (1 << (first >> 6)) - 1; rest > 0; rest--) {
            value = value << 8 | (in.get() & 0xff);
        }
        return value;
    }
}
