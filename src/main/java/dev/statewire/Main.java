package dev.statewire;

import dev.statewire.settings.Settings;
import dev.statewire.settings.Settings.Mode;
import dev.statewire.update.RemoteMock;
import dev.statewire.update.Scenario;
import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusApplication;
import io.quarkus.runtime.annotations.QuarkusMain;
import io.quarkus.vertx.http.HttpServer;
import io.vertx.core.Vertx;
import java.net.URI;
import java.net.URISyntaxException;
import org.eclipse.microprofile.config.Config;
import org.eclipse.microprofile.config.ConfigProvider;

/** Chooses the command, starts Quarkus, calls {@code run()} and waits. */
@QuarkusMain(name = "statewire")
public final class Main implements QuarkusApplication {
    private final Settings settings;
    private final Scenario scenario;
    private final Vertx vertx;
    private final HttpServer http;

    Main(Settings settings, Scenario scenario, Vertx vertx, HttpServer http) {
        this.settings = settings;
        this.scenario = scenario;
        this.vertx = vertx;
        this.http = http;
    }

    public static void main(String... args) {
        Commands.choose(args, mode -> {
            if (mode != Mode.SERVE) {
                RemoteMock.prepare();
            }
            Commands.configure(mode);
            Quarkus.run(Main.class, Exit::with);
        });
    }

    @Override
    public int run(String... args) throws URISyntaxException {
        if (settings.mode() == Mode.SERVE) {
            Quarkus.waitForExit();
            return 0;
        }
        try (RemoteMock mock = RemoteMock.startRemoteMock(vertx)) {
            URI server = ownAddress();
            int exitCode = scenario.run(mock, server, System.out);
            if (exitCode == 0 && settings.mode() == Mode.DEMO) {
                scenario.keepFollowing(mock);
                System.out.println("Serving until stopped. Open " + server.resolve("demo/"));
                Quarkus.waitForExit();
            }
            return exitCode;
        }
    }

    // From the settings where they tell: after a live reload, Quarkus no longer knows the port that it kept open.
    private URI ownAddress() throws URISyntaxException {
        Config config = ConfigProvider.getConfig();
        String host = config.getValue("quarkus.http.host", String.class);
        int port = config.getValue("quarkus.http.port", Integer.class);
        return new URI(
                "http",
                null,
                host.equals("0.0.0.0") ? "127.0.0.1" : host,
                port > 0 ? port : http.getPort(),
                ("/" + config.getValue("quarkus.http.root-path", String.class) + "/").replaceAll("/+", "/"),
                null,
                null);
    }
}
