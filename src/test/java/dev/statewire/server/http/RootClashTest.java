package dev.statewire.server.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.update.InfoResource;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Its resources are abstract, so that no test's application serves them. */
class RootClashTest {
    @Path("")
    interface Pages {
        @GET
        @Path("/")
        String home();

        @GET
        @Path("{rest: .*}")
        String anyPage();

        @GET
        @Path("{name}")
        String onePage();

        @GET
        @Path("{year:\\d+}/{rest:.*}")
        String archive();

        @POST
        String post();
    }

    abstract static class Site implements Pages {}

    @Path("/shop")
    interface Shop {
        @GET
        String front();
    }

    @Test
    void aMethodCountsIfItsPathsTogetherMatchTheRoot() {
        assertThat(RootClash.answeringAtRoot(List.of(Site.class, Shop.class, InfoResource.class, String.class)))
                .containsExactlyInAnyOrder(Site.class.getName() + ".home", Site.class.getName() + ".anyPage");
    }
}
