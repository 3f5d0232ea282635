package dev.statewire;

import dev.statewire.server.http.OwnAddress;
import dev.statewire.settings.Settings;
import dev.statewire.settings.Settings.Mode;
import dev.statewire.update.RemoteMock;
import dev.statewire.update.Scenario;
import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusApplication;
import io.quarkus.runtime.annotations.QuarkusMain;
import io.vertx.core.Vertx;
import java.net.URI;

/** Chooses the command, starts Quarkus, calls {@code run()} and waits. */
@QuarkusMain(name = "statewire")
public final class Main implements QuarkusApplication {
    private final Settings settings;
    private final Scenario scenario;
    private final Vertx vertx;
    private final OwnAddress address;

    Main(Settings settings, Scenario scenario, Vertx vertx, OwnAddress address) {
        this.settings = settings;
        this.scenario = scenario;
        this.vertx = vertx;
        this.address = address;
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
    public int run(String... args) {
        if (settings.mode() == Mode.SERVE) {
            Quarkus.waitForExit();
            return 0;
        }
        try (RemoteMock mock = RemoteMock.startRemoteMock(vertx)) {
            URI server = address.get();
            int exitCode = scenario.run(mock, server, System.out);
            if (exitCode == 0 && settings.mode() == Mode.DEMO) {
                scenario.keepFollowing(mock);
                System.out.println("Serving until stopped. Open " + server.resolve("demo/"));
                Quarkus.waitForExit();
            }
            return exitCode;
        }
    }
}
