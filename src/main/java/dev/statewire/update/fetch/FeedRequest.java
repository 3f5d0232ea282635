package dev.statewire.update.fetch;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.update.FeedApi;
import dev.statewire.update.FeedException;
import dev.statewire.update.FeedException.Fault;
import dev.statewire.update.FetchedPackage;
import io.quarkus.rest.client.reactive.QuarkusRestClientBuilder;
import io.vertx.core.http.HttpClientOptions;
import jakarta.ws.rs.client.ClientRequestFilter;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * One GET, on a REST client of its own. Closing the client is the only way to hang up on a reply that is too slow or
 * too long; and a fresh one has no stale connection, and sees a reloaded trust store.
 */
final class FeedRequest {
    static final int MAX_HEADER_BYTES = 64 * 1024;

    /** @param content has an empty body unless the status is 200 */
    record Reply(
            int status, @Nullable String location, @Nullable String etag, FetchedPackage content) {}

    private final FeedUrl url;
    private final Consumer<QuarkusRestClientBuilder> trust;
    private final Duration timeout;

    FeedRequest(FeedUrl url, Consumer<QuarkusRestClientBuilder> trust, Duration timeout) {
        this.url = url;
        this.trust = trust;
        this.timeout = timeout;
    }

    Reply send(@Nullable String etag, long deadlineNs) throws FeedException {
        try (FeedApi api = client()) {
            // On a thread of its own, because the client's timeouts start again with every byte.
            FutureTask<Reply> exchange = new FutureTask<>(() -> read(api.get(etag, url.authorization())));
            Thread thread = new Thread(exchange, "statewire-feed-request");
            thread.setDaemon(true);
            thread.start();
            try {
                return exchange.get(deadlineNs - System.nanoTime(), NANOSECONDS);
            } finally {
                exchange.cancel(true);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new FeedException(Fault.CONNECTION, "the poll was interrupted", e);
        } catch (ExecutionException | TimeoutException | IOException e) {
            throw explain(e);
        }
    }

    private FeedApi client() {
        QuarkusRestClientBuilder builder = QuarkusRestClientBuilder.newBuilder()
                .baseUri(URI.create(url.origin()))
                // The builder would tidy the path and encode the query again, which breaks a pre-signed URL.
                .register((ClientRequestFilter) request -> request.setUri(url.toUri()), ClientRequestFilter.class)
                .httpClientOptions(new HttpClientOptions().setMaxHeaderSize(MAX_HEADER_BYTES))
                .connectTimeout(timeout.toMillis(), MILLISECONDS)
                .readTimeout(timeout.toMillis(), MILLISECONDS)
                .followRedirects(false)
                .disableDefaultMapper(true)
                .enableCompression(false)
                .userAgent("Statewire");
        trust.accept(builder);
        return builder.build(FeedApi.class);
    }

    private static Reply read(Response response) throws IOException, FeedException {
        byte[] body = new byte[0];
        if (response.getStatus() == 200) {
            body = body(response);
        }
        String location = response.getHeaderString(HttpHeaders.LOCATION);
        // The REST client repeats a header's values once for each spelling of its name.
        List<String> signatures = response.getStringHeaders().getOrDefault("Signature", List.of()).stream()
                .distinct()
                .toList();
        return new Reply(
                response.getStatus(),
                location == null ? null : new String(location.getBytes(ISO_8859_1), UTF_8),
                response.getHeaderString(HttpHeaders.ETAG),
                new FetchedPackage(body, signatures));
    }

    private static byte[] body(Response response) throws IOException, FeedException {
        if (String.valueOf(response.getHeaderString(HttpHeaders.CONTENT_TYPE)).matches("(?i)multipart/form-data.*")) {
            throw new FeedException(
                    Fault.ENCODING, "the reply is labelled multipart/form-data; serve it as application/json");
        }
        byte[] body = response.hasEntity()
                ? BoundedBody.read(
                        response.readEntity(InputStream.class), response.getHeaderString(HttpHeaders.CONTENT_ENCODING))
                : new byte[0];
        // Where only the connection's end marks the body's end, a cut shows in the body alone.
        if (response.getLength() < 0 && response.getHeaderString("Transfer-Encoding") == null) {
            String text = Text.decode(body).strip();
            if (text.isEmpty() || (text.startsWith("{") && !text.endsWith("}"))) {
                throw new IOException("it has no Content-Length, and ends in the middle of the package");
            }
        }
        return body;
    }

    private FeedException explain(Exception failure) {
        if (failure.getCause() instanceof FeedException known) {
            return known;
        }
        String cause = Causes.describe(failure);
        if (Causes.find(failure, TimeoutException.class).isPresent()) {
            return new FeedException(
                    Fault.TIMEOUT,
                    url + " gave no complete reply within " + timeout.toMillis() + " ms (statewire.feed.timeout)",
                    failure);
        }
        if (Causes.find(failure, CertificateException.class).isPresent()) {
            return new FeedException(
                    Fault.TLS,
                    "the TLS certificate of " + url + " was refused (" + cause + "); it must be in date, name the host"
                            + " in statewire.feed.url, and be trusted by quarkus.tls.feed.trust-store.pem.certs",
                    failure);
        }
        if (Causes.find(failure, SSLException.class).isPresent()) {
            return new FeedException(
                    Fault.TLS,
                    "TLS with " + url + " failed (" + cause + "); check statewire.feed.url, the server's certificate"
                            + " and quarkus.tls.feed.*",
                    failure);
        }
        return new FeedException(Fault.CONNECTION, "no complete reply from " + url + ": " + cause, failure);
    }
}
