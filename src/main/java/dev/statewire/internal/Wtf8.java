package dev.statewire.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;

/** UTF-8 that also keeps half of a surrogate pair, as the three bytes that its code point would have. */
public final class Wtf8 {
    private static final byte[] REPLACEMENT = "\uFFFD".getBytes(UTF_8);

    private Wtf8() {}

    /** Whether UTF-8 can hold it. */
    public static boolean isWellFormed(String text) {
        return halfAt(text, 0) < 0;
    }

    private static int halfAt(String text, int from) {
        for (int at = from; at < text.length(); at++) {
            if (Character.isSurrogate(text.charAt(at))) {
                if (text.codePointAt(at) < Character.MIN_SUPPLEMENTARY_CODE_POINT) {
                    return at;
                }
                at++;
            }
        }
        return -1;
    }

    public static byte[] encode(String text) {
        if (isWellFormed(text)) {
            return text.getBytes(UTF_8);
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        int from = 0;
        for (int at; (at = halfAt(text, from)) >= 0; from = at + 1) {
            char half = text.charAt(at);
            bytes.writeBytes(text.substring(from, at).getBytes(UTF_8));
            bytes.writeBytes(
                    new byte[] {(byte) 0xed, (byte) (0x80 | (half >> 6 & 0x3f)), (byte) (0x80 | (half & 0x3f))});
        }
        bytes.writeBytes(text.substring(from).getBytes(UTF_8));
        return bytes.toByteArray();
    }

    private static int halfAt(byte[] bytes, int from) {
        for (int at = from; at + 2 < bytes.length; at++) {
            if (bytes[at] == (byte) 0xed && (bytes[at + 1] & 0xe0) == 0xa0) {
                return at;
            }
        }
        return -1;
    }

    public static String decode(byte[] bytes) {
        StringBuilder text = new StringBuilder();
        int from = 0;
        for (int at; (at = halfAt(bytes, from)) >= 0; from = at + REPLACEMENT.length) {
            text.append(new String(bytes, from, at - from, UTF_8))
                    .append((char) (0xd000 | (bytes[at + 1] & 0x3f) << 6 | (bytes[at + 2] & 0x3f)));
        }
        String rest = new String(bytes, from, bytes.length - from, UTF_8);
        return from == 0 ? rest : text.append(rest).toString();
    }

    /** With U+FFFD for each half; the same array if it has none. */
    public static byte[] toUtf8(byte[] bytes) {
        byte[] plain = bytes;
        for (int at = halfAt(bytes, 0); at >= 0; at = halfAt(bytes, at + REPLACEMENT.length)) {
            plain = plain == bytes ? bytes.clone() : plain;
            System.arraycopy(REPLACEMENT, 0, plain, at, REPLACEMENT.length);
        }
        return plain;
    }
}
