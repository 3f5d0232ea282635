package dev.statewire.transport.udp;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Address;
import dev.statewire.internal.Json;
import dev.statewire.internal.Lazy;
import dev.statewire.internal.Text;
import dev.statewire.transport.Dialer;
import dev.statewire.transport.internal.Bearer;
import dev.statewire.transport.internal.Certificates;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Fetches connect tokens from a Statewire server. */
final class HttpTokens implements UdpDialer.Tokens {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    /** A client has threads of its own, so those with the JVM's trust share one. */
    private static final Supplier<HttpClient> SHARED =
            new Lazy<>(() -> builder().build());

    private final URI url;
    private final Supplier<HttpClient> http;

    HttpTokens(URI server, @Nullable SSLContext tls) {
        String base = Address.webSocketBase(server).replaceFirst("^ws", "http");
        this.url = URI.create(base + "/api/connect");
        this.http = tls == null
                ? SHARED
                : new Lazy<>(() -> builder().sslContext(tls).build());
    }

    private static HttpClient.Builder builder() {
        return HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(TIMEOUT);
    }

    @Override
    public CompletableFuture<byte[]> fetch(Address address, @Nullable String credential) {
        HttpRequest.Builder request = HttpRequest.newBuilder(url)
                .timeout(TIMEOUT)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofByteArray(Json.bytes(address)));
        if (credential != null) {
            try {
                request.header("Authorization", Bearer.header(credential, "over UDP"));
            } catch (Dialer.Refused unfit) {
                return CompletableFuture.failedFuture(unfit);
            }
        }
        return http.get()
                .sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                .exceptionallyCompose(
                        failure -> CompletableFuture.failedFuture(Certificates.refuseIfUntrusted(failure)))
                .thenCompose(response -> response.statusCode() == 200
                        ? CompletableFuture.completedFuture(response.body())
                        : CompletableFuture.failedFuture(refusal(response)));
    }

    /** Only the server's own word is final. A proxy's may pass. */
    private static IOException refusal(HttpResponse<byte[]> response) {
        String problem = "POST /api/connect answered with status " + response.statusCode();
        try {
            JsonNode said = Json.mapper().readTree(response.body());
            String reason = Text.printable(said.path("reason").asText(problem));
            return said.path("next").asText().equals("stop")
                    ? new Dialer.Refused(said.path("code").asText(), reason)
                    : new IOException(reason);
        } catch (IOException notOurs) {
            return new IOException(problem);
        }
    }
}
