package dev.statewire.session.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Arrays;
import java.util.Locale;

/** The first word of a frame, most frequent first. */
@SuppressWarnings("ImmutableEnumChecker") // The array never leaves this package, and nothing writes to it.
public enum FrameKind {
    MSG,
    REQ,
    RES,
    ACK,
    LOSSY,
    STATE,
    SEEN,
    OK,
    ERR,
    PING,
    PONG,
    HELLO,
    WELCOME,
    BYE,
    PART,
    RESYNC,
    CHECK,
    CHECKED,
    AUDIT,
    RELEASE,
    EXPIRING,
    RENEW,
    UNKNOWN;

    private static final FrameKind[] ALL = values();

    final byte[] word = name().toLowerCase(Locale.ROOT).getBytes(US_ASCII);

    static FrameKind of(byte[] bytes, int from, int to) {
        for (FrameKind kind : ALL) {
            if (Arrays.equals(kind.word, 0, kind.word.length, bytes, from, to)) {
                return kind;
            }
        }
        return UNKNOWN;
    }

    boolean isReply() {
        return this == RES || this == OK || this == ERR;
    }
}
