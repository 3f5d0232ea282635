package dev.statewire.update.signature;

import dev.statewire.internal.Sha256;
import dev.statewire.internal.Text;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Describes a body whose signature does not match, so that its publisher can compare it with the file that was signed. */
public final class BodyDigest {
    private static final int END_BYTES = 8;

    private BodyDigest() {}

    /** Its size, its hash, both its ends, and what editors and servers are known to change. It quotes none of its text. */
    public static String of(byte[] body) {
        HexFormat hex = HexFormat.of();
        int ends = Math.min(END_BYTES, body.length);
        String text = Text.decode(body);
        List<String> traits = new ArrayList<>();
        if (hex.formatHex(body, 0, ends).matches("(efbbbf|fffe|feff|0000feff).*")) {
            traits.add("a byte-order mark");
        }
        if (text.contains("\n")) {
            traits.add(text.contains("\r\n") ? "CRLF line ends" : "LF line ends");
        }
        traits.add(text.endsWith("\n") ? "a final line break" : "no final line break");
        return "%d bytes: SHA-256 %s, from %s to %s, with %s"
                .formatted(
                        body.length,
                        Sha256.hex(body),
                        hex.formatHex(body, 0, ends),
                        hex.formatHex(body, body.length - ends, body.length),
                        String.join(", ", traits));
    }
}
