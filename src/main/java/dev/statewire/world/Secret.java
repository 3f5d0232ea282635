package dev.statewire.world;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.HexFormat;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The state of a secret stream: HMAC-SHA256 over a counter. It is never replicated. */
record Secret(String seed, long draws) {
    long output() {
        return ByteBuffer.wrap(block()).getLong();
    }

    byte[] block() {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(HexFormat.of().parseHex(seed), "HmacSHA256"));
            return mac.doFinal(ByteBuffer.allocate(Long.BYTES).putLong(draws).array());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JVM has HMAC-SHA256", e);
        }
    }

    Secret advanced() {
        return new Secret(seed, draws + 1);
    }

    @Override
    public String toString() {
        return "Secret after " + draws + " draws";
    }
}
