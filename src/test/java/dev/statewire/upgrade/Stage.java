package dev.statewire.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Vertx;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** One room with the release's clients in it, and the restarts that they go through. */
final class Stage implements AutoCloseable {
    static final int ROUNDS = 2;

    enum Stop {
        CLEAN,
        KILL
    }

    interface Launcher {
        Server start(Build build) throws Exception;
    }

    /** The processes of the release's clients. */
    record Clients(Child javaScript, Child jvm) {}

    /** Named "js" and "jvm". */
    final List<Player> players;

    /** A JVM client that is never muted. */
    final Player witness;

    private final Vertx vertx = Vertx.vertx();
    private final Gateway ofPlayers = new Gateway(vertx);
    private final Gateway ofOthers = new Gateway(vertx);
    private final List<Player> everyone = new ArrayList<>();
    private final Clients clients;
    private final String endpoint;
    private final Launcher launcher;

    /** Null between two servers. */
    private Server server;

    private String lastOutput = "";

    /** Starts the release's server, and joins it. */
    Stage(Build release, Clients clients, String endpoint, Launcher launcher) throws Exception {
        this.clients = clients;
        this.endpoint = endpoint;
        this.launcher = launcher;
        try {
            start(release);
            players = List.of(join(clients.javaScript(), "js", ofPlayers), join(clients.jvm(), "jvm", ofPlayers));
            witness = join("witness");
        } catch (Exception | AssertionError e) {
            close();
            throw e;
        }
    }

    static ConditionFactory await(String what) {
        return Awaitility.await(what)
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(50))
                .atMost(Duration.ofSeconds(30));
    }

    Server server() {
        return server;
    }

    /** One more client like the witness. */
    Player join(String name) {
        return join(clients.jvm(), name, ofOthers);
    }

    private Player join(Child process, String name, Gateway gateway) {
        Player player = new Player(process, name, endpoint, gateway);
        everyone.add(player);
        player.awaitSynced(true);
        return player;
    }

    void leave(Player player) {
        everyone.remove(player);
        player.leave();
    }

    /** Upgrades to today's build, and then restarts that. */
    void run(Stop stop, Probe... given) throws Exception {
        List<Probe> probes = new ArrayList<>(List.of(given));
        // Last: by waiting for its own messages it waits for those that the others have sent.
        probes.add(new TrafficProbe(this));
        try {
            for (int round = 1; round <= ROUNDS; round++) {
                restart(round, stop, probes);
            }
        } catch (Exception | AssertionError e) {
            e.addSuppressed(
                    new AssertionError("The last server logged:\n" + (server == null ? lastOutput : server.output())));
            throw e;
        }
    }

    private void restart(int round, Stop stop, List<Probe> probes) throws Exception {
        for (Probe probe : probes) {
            probe.beforeStop(round);
        }
        ofPlayers.mute();
        for (Probe probe : probes) {
            probe.whileMuted(round);
        }
        awaitCheckpoint();
        for (Probe probe : probes) {
            probe.afterCheckpoint(round);
        }
        ofOthers.shut();
        if (stop == Stop.CLEAN) {
            server.terminate();
        }
        lastOutput = server.output();
        server.close();
        server = null;
        everyone.forEach(player -> player.awaitSynced(false));
        for (Probe probe : probes) {
            probe.duringGap(round);
        }
        start(Build.TODAY);
        everyone.forEach(player -> player.awaitSynced(true));
        for (Probe probe : probes) {
            probe.afterStart(round);
        }
        for (Player player : everyone) {
            player.assertCheckIsClean();
            player.assertNoTrouble();
        }
        // The crash of the release rewinds any room, and a later one only a room with a tick.
        boolean ticks = !endpoint.equals("shared");
        for (Player player : players) {
            assertThat(player.look().get("rewinds").asInt())
                    .as(player.name + "'s rewinds")
                    .isEqualTo(stop == Stop.CLEAN ? 0 : ticks ? round : 1);
        }
    }

    /** A client holds a message until it is saved, and a checkpoint with that one has all that the room did before. */
    private void awaitCheckpoint() {
        witness.call("Create", Map.of("components", Map.of(), "stays", true));
        await("a checkpoint").until(() -> witness.look().get("unsavedBytes").asLong() == 0);
    }

    private void start(Build build) throws Exception {
        server = launcher.start(build);
        int port = server.port();
        ofPlayers.openTo(port);
        ofOthers.openTo(port);
    }

    @Override
    public void close() throws IOException {
        try (Server last = server) {
            vertx.close().toCompletionStage().toCompletableFuture().join();
        }
    }
}
