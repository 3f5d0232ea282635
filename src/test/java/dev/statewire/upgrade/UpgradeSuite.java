package dev.statewire.upgrade;

import dev.statewire.Board;
import dev.statewire.ServerProcess;
import dev.statewire.cluster.RealRedis;
import dev.statewire.update.SignedFeed;
import dev.statewire.upgrade.Stage.Launcher;
import dev.statewire.upgrade.Stage.Stop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Today's build takes over from the release, whose clients stay connected, and is then restarted itself. To cover
 * something more, add a {@link Probe}; for one more shape of state, add a field to Shapes.java in src/test/upgrade.
 */
class UpgradeSuite {
    private static Build release;

    /** The classes of the user's program, which every build runs unchanged. */
    @TempDir
    static Path program;

    @TempDir
    Path directory;

    private Stage.Clients clients;

    @BeforeAll
    static void compileAgainstTheRelease() throws Exception {
        release = Build.release();
        release.compile(Path.of("src/test/upgrade"), program);
    }

    @BeforeEach
    void startClients() throws IOException {
        clients = new Stage.Clients(
                new Child(List.of(
                        "node",
                        "src/test/js/upgrade/clients.js",
                        release.javaScriptClient().toString())),
                release.run(program, "com.example.Clients"));
    }

    @AfterEach
    void stopClients() throws IOException {
        clients.javaScript().close();
        clients.jvm().close();
    }

    @ParameterizedTest
    @EnumSource
    void theStockServerGoesOnFromItsDataDirectory(Stop stop) throws Exception {
        upgradeTheStockServer(stop, Map.of(), () -> directory);
    }

    @ParameterizedTest
    @EnumSource
    void theStockServerGoesOnFromRedisAlone(Stop stop) throws Exception {
        try (RealRedis redis = new RealRedis()) {
            upgradeTheStockServer(
                    stop,
                    Map.of("STATEWIRE_CLUSTER_REDIS_URL", redis.url(), "STATEWIRE_CLUSTER_ADDRESS", "127.0.0.1"),
                    () -> Files.createTempDirectory(directory, "node"));
        }
    }

    @ParameterizedTest
    @EnumSource
    void aUsersProgramGoesOnWithAllThatItsRoomHolds(Stop stop) throws Exception {
        Launcher launcher = build -> new Server.Program(build.run(program, "com.example.Server", directory.toString()));
        try (Stage stage = new Stage(release, clients, "game", launcher)) {
            stage.run(
                    stop,
                    new TopicProbe(stage, "shapes"),
                    new UnstoredFieldsProbe(stage),
                    new AudienceProbe(stage),
                    new TopicProbe(stage, "history"),
                    new TimerProbe(stage),
                    new SecretProbe(stage),
                    new ConnectMessageProbe(stage),
                    new TicketProbe(stage),
                    new ExportProbe(stage),
                    // Last, so that the stop comes soon after its inputs.
                    new InputProbe(stage));
        }
    }

    private void upgradeTheStockServer(Stop stop, Map<String, String> storage, Callable<Path> workingDirectory)
            throws Exception {
        try (SignedFeed feed = new SignedFeed(directory)) {
            Map<String, String> settings = new HashMap<>(Board.SETTINGS);
            settings.putAll(feed.settings());
            settings.putAll(storage);
            Launcher launcher = build ->
                    new Server.Stock(new ServerProcess(build.serverJar(), workingDirectory.call(), settings, "serve"));
            try (Stage stage = new Stage(release, clients, "shared", launcher)) {
                stage.run(stop, new FeedProbe(stage, feed), new OwnerProbe(stage));
            }
        }
    }
}
