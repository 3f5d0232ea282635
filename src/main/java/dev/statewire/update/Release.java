package dev.statewire.update;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.Base64;

/**
 * A valid package, with all that someone else needs to verify it again.
 *
 * @param bodyBase64 the exact bytes that were signed
 * @param signatureBase64 the signature that verified
 * @param keyFingerprint the key that verified it
 */
public record Release(
        @JsonProperty("product") String product,
        @JsonProperty("version") String version,
        @JsonProperty("body_base64") String bodyBase64,
        @JsonProperty("signature_base64") String signatureBase64,
        @JsonProperty("key_fingerprint") String keyFingerprint) {

    /** The signed bytes, decoded anew at each call. */
    public byte[] body() {
        return Base64.getDecoder().decode(bodyBase64);
    }

    /** The signature's bytes, decoded anew at each call. */
    public byte[] signature() {
        return Base64.getDecoder().decode(signatureBase64);
    }
}
