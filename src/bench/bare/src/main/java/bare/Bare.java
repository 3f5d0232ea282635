package bare;

import io.quarkus.rest.client.reactive.QuarkusRestClientBuilder;
import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusApplication;
import io.quarkus.runtime.annotations.QuarkusMain;
import io.smallrye.common.annotation.NonBlocking;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.JksOptions;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import java.io.File;
import java.net.URI;
import java.security.KeyStore;

/** With the argument "serve" it serves. With a key store's path it polls itself over TLS four times, and exits. */
@QuarkusMain
public class Bare implements QuarkusApplication {
    private static final String PASSWORD = "benchmark";

    public record Info(String current_version, long count_invalid_packages) {}

    @Path("/")
    public static class Resource {
        @GET
        @NonBlocking
        public Info info() {
            return new Info("0.0.1", 0);
        }
    }

    @Path("/")
    public interface Feed {
        @GET
        byte[] latest();
    }

    private final Vertx vertx;

    Bare(Vertx vertx) {
        this.vertx = vertx;
    }

    @Override
    public int run(String... args) throws Exception {
        if (args[0].equals("serve")) {
            Quarkus.waitForExit();
            return 0;
        }
        int port = vertx.createHttpServer(new HttpServerOptions()
                        .setSsl(true)
                        .setKeyCertOptions(new JksOptions().setPath(args[0]).setPassword(PASSWORD)))
                .requestHandler(request -> request.response().end("{}"))
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .get()
                .actualPort();
        Feed feed = QuarkusRestClientBuilder.newBuilder()
                .baseUri(URI.create("https://127.0.0.1:" + port))
                .trustStore(KeyStore.getInstance(new File(args[0]), PASSWORD.toCharArray()), PASSWORD)
                .build(Feed.class);
        int bytes = 0;
        for (int poll = 0; poll < 4; poll++) {
            bytes += feed.latest().length;
        }
        return bytes == 8 ? 0 : 1;
    }
}
