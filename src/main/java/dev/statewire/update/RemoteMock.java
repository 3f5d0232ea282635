package dev.statewire.update;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.net.KeyCertOptions;
import java.io.IOException;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.Signature;
import java.util.Base64;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;

/** A real HTTPS feed on a free loopback port, with keys made at its start. It lives until this guard is closed. */
public final class RemoteMock implements AutoCloseable {
    private static final byte[] PACKAGE = "{\"product\":\"demo\",\"version\":\"0.0.2\"}".getBytes(UTF_8);

    /** What the mock can answer. After its script it answers 404. */
    enum Answer {
        NOT_FOUND,
        VALID,
        BAD_SIGNATURE
    }

    private final HttpServer server;
    private final KeyStore trustStore;
    private final Verifier verifier;

    private RemoteMock(HttpServer server, KeyStore trustStore, Verifier verifier) {
        this.server = server;
        this.trustStore = trustStore;
        this.verifier = verifier;
    }

    /** Answers 404, then version 0.0.2 validly signed, then a bad signature twice. Blocks until it listens. */
    public static RemoteMock startRemoteMock(Vertx vertx) {
        return start(vertx, List.of(Answer.NOT_FOUND, Answer.VALID, Answer.BAD_SIGNATURE, Answer.BAD_SIGNATURE));
    }

    static RemoteMock start(Vertx vertx, List<Answer> script) {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
            generator.initialize(2048);
            KeyPair publisher = generator.generateKeyPair();
            Consumer<HttpServerResponse> feed = feed(script, sign(publisher));
            LoopbackCertificate tls = LoopbackCertificate.create();
            HttpServer server = vertx.createHttpServer(
                            new HttpServerOptions().setSsl(true).setKeyCertOptions(KeyCertOptions.wrap(tls.keys())))
                    .requestHandler(request -> feed.accept(request.response()))
                    .listen(0, "127.0.0.1")
                    .toCompletionStage()
                    .toCompletableFuture()
                    .join();
            return new RemoteMock(server, tls.trustStore(), new TrustedKeys(List.of(publisher.getPublic())));
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException("cannot make the mock feed's keys", e);
        }
    }

    private static byte[] sign(KeyPair publisher) throws GeneralSecurityException {
        Signature signer = Signature.getInstance("SHA256withRSA");
        signer.initSign(publisher.getPrivate());
        signer.update(PACKAGE);
        return signer.sign();
    }

    private static Consumer<HttpServerResponse> feed(List<Answer> script, byte[] valid) {
        Queue<Answer> rest = new ConcurrentLinkedQueue<>(script);
        byte[] bad = valid.clone();
        bad[bad.length - 1] ^= 1;
        return response -> {
            Answer answer = rest.poll();
            if (answer == null || answer == Answer.NOT_FOUND) {
                response.setStatusCode(404).end();
            } else {
                response.putHeader("Content-Type", "application/json")
                        .putHeader(
                                "Signature", Base64.getEncoder().encodeToString(answer == Answer.VALID ? valid : bad))
                        .end(Buffer.buffer(PACKAGE));
            }
        };
    }

    public URI url() {
        return URI.create("https://127.0.0.1:" + server.actualPort() + "/");
    }

    /** Trusts this mock's certificate, and no other. */
    public KeyStore trustStore() {
        return trustStore;
    }

    /** Trusts this mock's signing key, and no other. */
    public Verifier verifier() {
        return verifier;
    }

    @Override
    public void close() {
        server.close().toCompletionStage().toCompletableFuture().join();
    }
}
