package dev.statewire.update;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.internal.Internal;
import dev.statewire.internal.Workers;
import dev.statewire.update.signature.LoopbackCertificate;
import dev.statewire.update.signature.MockKeys;
import io.vertx.core.Future;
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
import java.security.KeyStore;
import java.security.Signature;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A real HTTPS feed on a free loopback port, with keys made at its start. It lives until this guard is closed. */
public final class RemoteMock implements AutoCloseable {
    private static final byte[] PACKAGE = "{\"product\":\"demo\",\"version\":\"0.0.2\"}".getBytes(UTF_8);

    /** What the mock can answer. After its script it answers 404. */
    enum Answer {
        NOT_FOUND,
        VALID,
        BAD_SIGNATURE
    }

    /** A package and its signature; with no body, a 404. */
    private record Reply(byte[] body, CompletableFuture<byte[]> signature) {}

    /** The key that {@link #prepare} has begun, until a mock takes it. */
    private static final AtomicReference<@Nullable CompletableFuture<KeyPair>> PREPARED = new AtomicReference<>();

    private final Queue<Reply> replies = new ConcurrentLinkedQueue<>();
    private final CompletableFuture<KeyPair> publisher =
            Objects.requireNonNullElseGet(PREPARED.getAndSet(null), RemoteMock::newKey);
    private final KeyStore trustStore;
    private final HttpServer server;

    private RemoteMock(Vertx vertx) throws GeneralSecurityException, IOException {

        LoopbackCertificate tls = LoopbackCertificate.create();
        trustStore = tls.trustStore();
        server = vertx.createHttpServer(
                        new HttpServerOptions().setSsl(true).setKeyCertOptions(KeyCertOptions.wrap(tls.keys())))
                .requestHandler(request -> answer(request.response()))
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .join();
    }

    /** Begins to make the next mock's signing key, so that it is ready when Quarkus has started. */
    @Internal
    public static void prepare() {
        PREPARED.set(newKey());
    }

    private static CompletableFuture<KeyPair> newKey() {
        return CompletableFuture.supplyAsync(MockKeys::generate, Workers.ELASTIC);
    }

    /** Answers 404, then version 0.0.2 validly signed, then a bad signature twice. Blocks until it listens. */
    public static RemoteMock startRemoteMock(Vertx vertx) {
        return start(vertx, List.of(Answer.NOT_FOUND, Answer.VALID, Answer.BAD_SIGNATURE, Answer.BAD_SIGNATURE));
    }

    static RemoteMock start(Vertx vertx, List<Answer> script) {
        try {
            RemoteMock mock = new RemoteMock(vertx);
            script.forEach(
                    answer -> mock.publish(answer == Answer.NOT_FOUND ? new byte[0] : PACKAGE, answer == Answer.VALID));
            return mock;
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException("cannot make the mock feed's keys", e);
        }
    }

    /** Queues the answer to one poll. */
    @Internal
    public void publish(byte[] body, boolean validlySigned) {
        replies.add(new Reply(
                body, publisher.thenApply(keys -> body.length == 0 ? body : sign(keys, body, validlySigned))));
    }

    private static byte[] sign(KeyPair keys, byte[] body, boolean validlySigned) {
        try {
            Signature signer = Signature.getInstance("SHA256withRSA");
            signer.initSign(keys.getPrivate());
            signer.update(body);
            byte[] signature = signer.sign();
            signature[signature.length - 1] ^= (byte) (validlySigned ? 0 : 1);
            return signature;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JVM signs with RSA", e);
        }
    }

    private void answer(HttpServerResponse response) {
        Reply reply = replies.poll();
        if (reply == null || reply.body().length == 0) {
            response.setStatusCode(404).end();
        } else {
            Future.fromCompletionStage(reply.signature(), Vertx.currentContext())
                    .onSuccess(signature -> response.putHeader("Content-Type", "application/json")
                            .putHeader("Signature", Base64.getEncoder().encodeToString(signature))
                            .end(Buffer.buffer(reply.body())));
        }
    }

    /** The feed's https URL on 127.0.0.1. To fetch from it, use {@link #trustStore}. */
    public URI url() {
        return URI.create("https://127.0.0.1:" + server.actualPort() + "/");
    }

    /** Trusts this mock's certificate, and no other. */
    public KeyStore trustStore() {
        return trustStore;
    }

    /** Trusts this mock's signing key, and no other. */
    public Verifier verifier() {
        return (body, signature) -> new TrustedKeys(List.of(publisher.join().getPublic())).verify(body, signature);
    }

    @Override
    public void close() {
        server.close().toCompletionStage().toCompletableFuture().join();
    }
}
