package dev.statewire.transport.internal;

import dev.statewire.transport.Dialer;
import org.jspecify.annotations.Nullable;

/** A token in an {@code Authorization} header. */
public final class Bearer {
    private static final String SCHEME = "Bearer ";

    private Bearer() {}

    /** The header's value. {@code where} begins the refusal of a token that no header can hold. */
    public static String header(String token, String where) throws Dialer.Refused {
        if (!token.strip().matches("[ -~]*")) {
            throw new Dialer.Refused("unauthorized", where + ", a token must be printable ASCII");
        }
        return SCHEME + token.strip();
    }

    /** Null for any other scheme, such as the Basic that a browser adds for a proxy. */
    public static @Nullable String tokenIn(@Nullable String header) {
        return header != null && header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())
                ? header.substring(SCHEME.length()).strip()
                : null;
    }
}
