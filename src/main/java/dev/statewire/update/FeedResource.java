package dev.statewire.update;

import dev.statewire.internal.Internal;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;

/** {@code GET /api/feed}: why the state is what it is. */
@Path("/api/feed")
@Internal
public class FeedResource {
    private final FeedJournal journal;

    FeedResource(FeedJournal journal) {
        this.journal = journal;
    }

    @GET
    @Produces(MediaType.APPLICATION_JSON)
    public FeedStatus status() {
        return journal.status();
    }
}
