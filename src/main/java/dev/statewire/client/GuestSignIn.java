package dev.statewire.client;

import static java.util.concurrent.CompletableFuture.failedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Json;
import dev.statewire.session.Guest;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.internal.Handshake;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Asks a server for a {@link Guest}. Keep its token, and give that to each client. Safe for any thread. */
public final class GuestSignIn {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    private final URI url;
    private final HttpClient http;

    /** For a server given by its http, https, ws or wss URL. */
    public GuestSignIn(URI server) {
        this(
                server,
                HttpClient.newBuilder()
                        .version(HttpClient.Version.HTTP_1_1)
                        .connectTimeout(TIMEOUT)
                        .build());
    }

    /** The same through this client, as for a trust store of its own. */
    public GuestSignIn(URI server, HttpClient http) {
        this.url = URI.create(Address.webSocketBase(server).replaceFirst("^ws", "http") + "/statewire/guests");
        this.http = http;
    }

    /** A new guest, whom the server names if this is null. It fails with a {@link ConnectFailed}, as the others do. */
    public CompletableFuture<Guest> create(@Nullable String name) {
        return post(null, name);
    }

    /** The guest whose token this is. It fails as {@code UNAUTHORIZED} if the server does not know it. */
    public CompletableFuture<Guest> confirm(String token) {
        return post(token, null);
    }

    /** The same guest with another name, and so another token. */
    public CompletableFuture<Guest> rename(String token, String name) {
        return post(token, name);
    }

    private CompletableFuture<Guest> post(@Nullable String token, @Nullable String name) {
        JsonNode body = Json.mapper().createObjectNode().put("token", token).put("name", name);
        HttpRequest request = HttpRequest.newBuilder(url)
                .timeout(TIMEOUT)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofByteArray(Json.bytes(body)))
                .build();
        return http.sendAsync(request, HttpResponse.BodyHandlers.ofByteArray())
                .exceptionallyCompose(
                        failure -> failedFuture(new ConnectFailed(Code.LINK_LOST.because(Causes.describe(failure)))))
                .thenApply(GuestSignIn::read);
    }

    private static Guest read(HttpResponse<byte[]> response) {
        Reason otherwise = response.statusCode() == 404 || response.statusCode() == 405
                ? Code.NO_ENDPOINT.because("the server has no guests (statewire.auth.guests)")
                : Code.UNAVAILABLE.because("the server answered with status " + response.statusCode());
        try {
            JsonNode said = Json.mapper().readTree(response.body());
            if (response.statusCode() == 200 && said.hasNonNull("token")) {
                return Json.mapper().treeToValue(said, Guest.class);
            }
            throw new ConnectFailed(
                    said.has("code")
                            ? Json.mapper()
                                    .treeToValue(said, Handshake.Bye.class)
                                    .toReason()
                            : otherwise);
        } catch (IOException notOurs) {
            throw new ConnectFailed(otherwise);
        }
    }
}
