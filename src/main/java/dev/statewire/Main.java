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
            Commands.configure(mode);
            Quarkus.run(Main.class, Exit::with);
        });
    }

    @Override
    public int run(String... args) {
        if (settings.mode() == Mode.SERVE) {
            Quarkus.waitForExit();
            return 0;
        }
        try (RemoteMock mock = RemoteMock.startRemoteMock(vertx)) {
            URI server = http.getLocalBaseUri().resolve("/");
            int exitCode = scenario.run(mock, server, System.out);
            if (exitCode == 0 && settings.mode() == Mode.DEMO) {
                scenario.keepFollowing(mock);
                System.out.println("Serving " + server + " until stopped");
                Quarkus.waitForExit();
            }
            return exitCode;
        }
    }
}
