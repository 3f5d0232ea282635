package dev.statewire.transport.udp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.endpoint.Address;
import dev.statewire.transport.udp.netcode.Netcode;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a token's user data says on a port that serves every room: a version byte of 1, then endpoint, room and subject
 * in UTF-8, each ended by a zero byte.
 *
 * @param subject null when the server assigns the identity
 */
record UserData(Address address, @Nullable String subject) {
    private static final String VERSION = "\u0001";

    byte[] bytes() {
        byte[] bytes = (VERSION + address.endpoint() + '\0' + orEmpty(address.room()) + '\0' + orEmpty(subject) + '\0')
                .getBytes(UTF_8);
        if (bytes.length > Netcode.USER_DATA_BYTES) {
            throw new IllegalArgumentException("the names come to " + bytes.length
                    + " bytes, and a connect token holds " + Netcode.USER_DATA_BYTES);
        }
        return bytes;
    }

    static Optional<UserData> read(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        String[] fields = text.substring(1).split("\0", 4);
        if (!text.startsWith(VERSION) || fields.length < 4) {
            return Optional.empty();
        }
        try {
            return Optional.of(new UserData(new Address(fields[0], orNull(fields[1])), orNull(fields[2])));
        } catch (IllegalArgumentException noRoom) {
            return Optional.empty();
        }
    }

    private static String orEmpty(@Nullable String text) {
        return text == null ? "" : text;
    }

    private static @Nullable String orNull(String text) {
        return text.isEmpty() ? null : text;
    }
}
