package dev.statewire.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;

/** The strict check that Jackson lacks: it reads an overlong {@code C0 BC} as {@code <}. */
public final class Utf8 {
    private Utf8() {}

    public static boolean isValid(byte[] bytes, int offset, int length) {
        int all = 0;
        for (int at = offset; at < offset + length; at++) {
            all |= bytes[at];
        }
        return all >= 0 || ByteBufUtil.isText(Unpooled.wrappedBuffer(bytes, offset, length), UTF_8);
    }
}
