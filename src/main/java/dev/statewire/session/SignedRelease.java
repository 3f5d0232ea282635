package dev.statewire.session;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.internal.Json;
import dev.statewire.internal.Signatures;
import dev.statewire.internal.Text;
import java.io.IOException;
import java.security.PublicKey;
import java.util.Optional;

/** A release as rooms and clients get it: the exact bytes that its publisher signed. Immutable. */
public final class SignedRelease {
    private final String version;
    private final byte[] body;
    private final byte[] signature;

    /** Copies the bytes, and checks nothing: {@link #isSignedBy} does. */
    @JsonCreator
    public SignedRelease(
            @JsonProperty("version") String version,
            @JsonProperty("body") byte[] body,
            @JsonProperty("signature") byte[] signature) {
        this.version = version;
        this.body = body.clone();
        this.signature = signature.clone();
    }

    @JsonProperty
    public String version() {
        return version;
    }

    /** A copy of the package, exactly as it was signed. */
    @JsonProperty
    public byte[] body() {
        return body.clone();
    }

    /** A copy of the signature over {@link #body}, as raw bytes. */
    @JsonProperty
    public byte[] signature() {
        return signature.clone();
    }

    /**
     * The package's {@code content} object; empty if it has none.
     *
     * @throws IllegalArgumentException if it is not one of this type
     */
    public <C> Optional<C> content(Class<C> type) {
        try {
            JsonNode content = Json.mapper().readTree(Text.decode(body)).path("content");
            return content.isMissingNode()
                    ? Optional.empty()
                    : Optional.ofNullable(Json.mapper().treeToValue(content, type));
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    "the content of release " + Text.printable(version) + " is not a " + type.getSimpleName() + ": "
                            + Json.problem(e),
                    e);
        }
    }

    /** Whether this key signed the bytes, and they name this version. The key is RSA, ECDSA P-256 or Ed25519. */
    public boolean isSignedBy(PublicKey key) {
        return Signatures.verify(key, body, signature) && namesItsVersion();
    }

    // By its tokens, since a version may be written as a number, and 1.10 is not 1.1.
    private boolean namesItsVersion() {
        try (JsonParser json = Json.mapper().createParser(Text.decode(body))) {
            json.nextToken();
            for (String name; (name = json.nextFieldName()) != null; json.skipChildren()) {
                json.nextToken();
                if (name.equals("version")) {
                    return json.getText().strip().equals(version);
                }
            }
            return false;
        } catch (IOException notAPackage) {
            return false;
        }
    }

    @Override
    public String toString() {
        return "release " + version;
    }
}
