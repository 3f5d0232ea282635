package dev.statewire.update;

import static org.awaitility.Awaitility.await;

import dev.statewire.update.signature.LoopbackCertificate;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.KeyCertOptions;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;

/** A TLS 1.2 server on loopback that answers from a queue, and 404 while the queue is empty. */
public final class ScriptedFeed implements AutoCloseable {
    public final Vertx vertx = Vertx.vertx();
    public final LoopbackCertificate tls = LoopbackCertificate.create();
    public final List<HttpServerRequest> requests = new CopyOnWriteArrayList<>();
    private final Queue<Handler<HttpServerRequest>> answers = new ConcurrentLinkedQueue<>();
    private final HttpServer server;

    public ScriptedFeed() throws Exception {
        server = vertx.createHttpServer(new HttpServerOptions()
                        .setSsl(true)
                        .setEnabledSecureTransportProtocols(Set.of("TLSv1.2"))
                        .setKeyCertOptions(KeyCertOptions.wrap(tls.keys())))
                .requestHandler(request -> {
                    requests.add(request);
                    Handler<HttpServerRequest> answer = answers.poll();
                    (answer == null ? status(404) : answer).handle(request);
                })
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .get();
    }

    public static Handler<HttpServerRequest> status(int status, String... headers) {
        return request -> {
            request.response().setStatusCode(status);
            ok(new byte[0], headers).handle(request);
        };
    }

    public static Handler<HttpServerRequest> ok(byte[] body, String... headers) {
        return request -> {
            for (int i = 0; i < headers.length; i += 2) {
                request.response().headers().add(headers[i], headers[i + 1]);
            }
            request.response().end(Buffer.buffer(body));
        };
    }

    public String url() {
        return "https://127.0.0.1:" + server.actualPort();
    }

    public ScriptedFeed then(Handler<HttpServerRequest> answer) {
        answers.add(answer);
        return this;
    }

    /** Returns at the poll after the last answer, by when the poller has dealt with them all. */
    public void awaitTaken() {
        await().atMost(Duration.ofSeconds(60)).until(answers::isEmpty);
        int seen = requests.size();
        await().until(() -> requests.size() > seen);
    }

    @Override
    public void close() {
        vertx.close().toCompletionStage().toCompletableFuture().join();
    }
}
