package dev.statewire.internal;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Base64;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Reads text that others saved, and makes it safe to show. */
public final class Text {
    private static final int MAX_SHOWN_CHARS = 300;

    private Text() {}

    /** This many random bytes, as text that is safe in a URL. */
    public static String random(RandomGenerator source, int bytes) {
        byte[] value = new byte[bytes];
        source.nextBytes(value);
        return Base64.getUrlEncoder().withoutPadding().encodeToString(value);
    }

    /**
     * Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Bytes that the encoding does not allow
     * become U+FFFD.
     */
    public static String decode(byte[] bytes) {
        String text = new String(bytes, charsetOf(bytes));
        int start = 0;
        while (start < text.length() && text.charAt(start) == '\uFEFF') {
            start++;
        }
        return text.substring(start);
    }

    /** As {@link #decode}, for a file whose every letter counts: it refuses one that was saved in a code page. */
    public static String decodeExactly(byte[] bytes) throws IOException {
        Charset charset = charsetOf(bytes);
        ByteBuffer unread = ByteBuffer.wrap(bytes);
        try {
            charset.newDecoder().decode(unread);
        } catch (CharacterCodingException e) {
            throw new IOException(
                    "the file is not " + charset + " at byte " + unread.position() + ". Save it as UTF-8", e);
        }
        return decode(bytes);
    }

    // Without a mark, the zero bytes of the first character give the encoding away: our formats start in ASCII.
    private static Charset charsetOf(byte[] bytes) {
        if (bytes.length < 2) {
            return UTF_8;
        }
        int first = bytes[0] & 0xff;
        int second = bytes[1] & 0xff;
        if (first == 0 && second == 0) {
            return Charset.forName("UTF-32BE");
        }
        if (first == 0 || (first == 0xfe && second == 0xff)) {
            return UTF_16BE;
        }
        if (second == 0 || (first == 0xff && second == 0xfe)) {
            return bytes.length >= 4 && bytes[2] == 0 && bytes[3] == 0 ? Charset.forName("UTF-32LE") : UTF_16LE;
        }
        return UTF_8;
    }

    /** Shortens foreign text, and escapes whatever could forge a log line or drive a terminal. */
    public static String printable(@Nullable String text) {
        String whole = String.valueOf(text);
        String shown = escaped(whole.substring(0, Math.min(whole.length(), MAX_SHOWN_CHARS)));
        return whole.length() > MAX_SHOWN_CHARS ? shown + "..." : shown;
    }

    /** {@link #printable} in double quotes. */
    public static String quoted(@Nullable String text) {
        return '"' + printable(text) + '"';
    }

    /** The whole text on one line, with its invisible characters spelled out. */
    public static String escaped(String text) {
        StringBuilder shown = new StringBuilder();
        text.codePoints().forEach(c -> {
            if (isInvisible(c)) {
                shown.append(String.format("\\u%04x", c));
            } else {
                shown.appendCodePoint(c);
            }
        });
        return shown.toString();
    }

    /** Whether a code point is a control, a line break, a formatting mark or half of a surrogate pair. */
    public static boolean isInvisible(int codePoint) {
        return switch (Character.getType(codePoint)) {
            case Character.CONTROL,
                    Character.FORMAT,
                    Character.LINE_SEPARATOR,
                    Character.PARAGRAPH_SEPARATOR,
                    Character.SURROGATE -> true;
            default -> false;
        };
    }
}
