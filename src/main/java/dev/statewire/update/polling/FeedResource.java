package dev.statewire.update.polling;

import io.smallrye.common.annotation.NonBlocking;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;

/** {@code GET /api/feed}: why the state is what it is. */
@Path("/api/feed")
public class FeedResource {
    private final PollLog polls;

    FeedResource(PollLog polls) {
        this.polls = polls;
    }

    // Or each worker could be writing a copy of a large package.
    @NonBlocking
    @GET
    @Produces(MediaType.APPLICATION_JSON)
    public FeedStatus status() {
        return polls.status();
    }
}
