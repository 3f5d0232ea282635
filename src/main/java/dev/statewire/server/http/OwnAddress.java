package dev.statewire.server.http;

import dev.statewire.settings.SettingException;
import io.quarkus.vertx.http.HttpServer;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.net.URI;
import java.net.URISyntaxException;
import org.eclipse.microprofile.config.Config;

/** Where a program on this machine reaches the public port. */
@Singleton
public final class OwnAddress {
    private final Config config;
    private final Instance<HttpServer> http;

    OwnAddress(Config config, Instance<HttpServer> http) {
        this.config = config;
        this.http = http;
    }

    /** With the root path. From the settings where they tell: after a live reload, Quarkus no longer knows the port that it kept open. */
    public URI get() {
        String host = config.getValue("quarkus.http.host", String.class);
        int port = config.getValue("quarkus.http.port", Integer.class);
        try {
            return new URI(
                    "http",
                    null,
                    host.equals("0.0.0.0") ? "127.0.0.1" : host,
                    port > 0 ? port : http.get().getPort(),
                    ("/" + config.getValue("quarkus.http.root-path", String.class) + "/").replaceAll("/+", "/"),
                    null,
                    null);
        } catch (URISyntaxException e) {
            throw new SettingException("quarkus.http.host", "is no host's name or address", e);
        }
    }
}
