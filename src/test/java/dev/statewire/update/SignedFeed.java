package dev.statewire.update;

import static dev.statewire.update.Publisher.RSA;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Map;

/** A feed with its publisher, for tests outside this package. Each offer returns when a server has dealt with it. */
public final class SignedFeed implements AutoCloseable {
    private final ScriptedFeed feed = new ScriptedFeed();
    private final Path certificate;
    private final Path key;

    /** Writes what a server must trust to this directory. */
    public SignedFeed(Path directory) throws Exception {
        byte[] der = feed.tls.trustStore().getCertificate("mock").getEncoded();
        certificate = Files.writeString(directory.resolve("ca.pem"), Publisher.pem("CERTIFICATE", der));
        key = Files.writeString(directory.resolve("key.pem"), RSA.publicPem());
    }

    /** The environment of a server that follows it. */
    public Map<String, String> settings() {
        return Map.of(
                "STATEWIRE_FEED_URL", feed.url(),
                "STATEWIRE_FEED_PUBLIC_KEYS", key.toString(),
                "STATEWIRE_FEED_INTERVAL", "100ms",
                "QUARKUS_TLS_FEED_TRUST_STORE_PEM_CERTS", certificate.toString());
    }

    public void offer(String version) {
        byte[] body = Publisher.body(version);
        feed.then(ScriptedFeed.ok(body, "Signature", RSA.sign(body))).awaitTaken();
    }

    public void offerUnsigned(String version) {
        feed.then(ScriptedFeed.ok(Publisher.body(version))).awaitTaken();
    }

    public static String bodyInBase64(String version) {
        return Base64.getEncoder().encodeToString(Publisher.body(version));
    }

    public static String signatureInBase64(String version) {
        return RSA.sign(Publisher.body(version));
    }

    @Override
    public void close() {
        feed.close();
    }
}
