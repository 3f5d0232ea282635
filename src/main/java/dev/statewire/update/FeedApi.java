package dev.statewire.update;

import dev.statewire.internal.Internal;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.io.Closeable;
import org.eclipse.microprofile.rest.client.annotation.ClientHeaderParam;
import org.eclipse.microprofile.rest.client.inject.RegisterRestClient;
import org.jspecify.annotations.Nullable;

/** The feed as a MicroProfile REST client. {@code FeedRequest} builds it, with the URL and the TLS trust store. */
@RegisterRestClient
@Internal
public interface FeedApi extends Closeable {
    /** Returns once the headers are in; the entity is a stream of the bytes as sent. Null leaves a header out. */
    @GET
    @ClientHeaderParam(name = HttpHeaders.ACCEPT, value = "application/json, */*;q=0.8")
    @ClientHeaderParam(name = HttpHeaders.ACCEPT_ENCODING, value = "gzip")
    Response get(
            @HeaderParam(HttpHeaders.IF_NONE_MATCH) @Nullable String etag,
            @HeaderParam(HttpHeaders.AUTHORIZATION) @Nullable String authorization);
}
