package dev.statewire.update.signature;

import dev.statewire.internal.Text;
import dev.statewire.update.Outcome.Reason;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads the {@code Signature} header, in the forms that shells, web servers and proxies leave it in. */
public final class SignatureHeader {
    /** Each signature costs a verification for each key. */
    static final int MAX_SIGNATURES = 8;

    /** Quotes, a structured field's name and colons, and what is left of wrapped lines. */
    private static final Pattern PACKAGING = Pattern.compile("^\\s*[\\w-]+=(?=:.)|\\\\[rn]|[\\s\"':]");

    private SignatureHeader() {}

    /** Every signature in the headers; at least one. */
    public static List<byte[]> parse(List<String> headers) throws InvalidPackage {
        // A proxy may join repeated headers with commas.
        List<String> values = headers.stream()
                .flatMap(header -> Arrays.stream(header.split(",", -1)))
                .map(value -> PACKAGING.matcher(value).replaceAll(""))
                .filter(value -> !value.isEmpty())
                .distinct()
                .toList();
        if (values.isEmpty()) {
            throw new InvalidPackage(Reason.MISSING_SIGNATURE, "the reply has no Signature header, or an empty one");
        }
        if (values.size() > MAX_SIGNATURES) {
            throw new InvalidPackage(
                    Reason.MALFORMED_SIGNATURE,
                    "the reply has " + values.size() + " signatures; the limit is " + MAX_SIGNATURES);
        }
        List<byte[]> signatures = new ArrayList<>();
        values.forEach(value -> decode(value).ifPresent(signatures::add));
        if (signatures.isEmpty()) {
            throw new InvalidPackage(
                    Reason.MALFORMED_SIGNATURE, "the Signature header is not base64: " + Text.quoted(values.get(0)));
        }
        return signatures;
    }

    private static Optional<byte[]> decode(String value) {
        String standard = value.replace('-', '+')
                .replace('_', '/')
                .replace("\\/", "/")
                .replaceAll("(?i)%2B", "+")
                .replaceAll("(?i)%2F", "/")
                .replaceAll("(?i)%3D", "=");
        try {
            return Optional.of(Base64.getDecoder().decode(standard));
        } catch (IllegalArgumentException notBase64) {
            return Optional.empty();
        }
    }
}
