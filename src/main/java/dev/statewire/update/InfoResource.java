package dev.statewire.update;

import dev.statewire.internal.Internal;
import io.quarkus.arc.properties.UnlessBuildProperty;
import io.smallrye.common.annotation.NonBlocking;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;

/** {@code GET /}. It runs on the event loop, because reading the state takes no lock. */
@Path("/")
@UnlessBuildProperty(name = "statewire.serve-info", stringValue = "false", enableIfMissing = true)
@Internal
public class InfoResource {
    private final AppState state;

    InfoResource(AppState state) {
        this.state = state;
    }

    @GET
    @NonBlocking
    @Produces(MediaType.APPLICATION_JSON)
    public Info info() {
        return state.info();
    }
}
