package dev.statewire.server.console;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.statewire.cluster.Cluster;
import dev.statewire.endpoint.Address;
import dev.statewire.internal.Json;
import dev.statewire.internal.Text;
import dev.statewire.room.RoomReport;
import dev.statewire.room.RoomServer;
import dev.statewire.update.AppState;
import dev.statewire.update.Info;
import dev.statewire.update.polling.FeedControl;
import dev.statewire.update.polling.FeedStatus;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What an operator can see and do. What is not there is a {@link NoSuchElementException}. */
@Singleton
final class Console {
    record Overview(
            boolean demo,
            Info info,
            JsonNode feed,
            List<FeedStatus.Poll> polls,
            int connections,
            int rooms,
            long bufferedBytes,
            boolean clustered,
            boolean guests,
            List<String> controls,
            Load load,
            List<Misfit> misfits) {}

    record Misfit(String endpoint, @Nullable String room, boolean held, List<String> problems) {}

    private final RoomServer server;
    private final AppState state;
    private final FeedControl feed;
    private final FaultInjector faults;
    private final RoomControl rooms;
    private final Controls controls;
    private final LoadMeter meter;
    private final boolean clustered;

    /** Vert.x's, for the meter; negative while there is none. */
    private volatile long timer = -1;

    Console(
            RoomServer server,
            AppState state,
            FeedControl feed,
            FaultInjector faults,
            RoomControl rooms,
            Controls controls,
            Cluster cluster) {
        this.rooms = rooms;
        this.server = server;
        this.state = state;
        this.feed = feed;
        this.faults = faults;
        this.controls = controls;
        this.meter = new LoadMeter(server, System::nanoTime);
        this.clustered = cluster.isClustered();
    }

    void startMeter(@Observes StartupEvent event, ConsoleGate gate, Vertx vertx) {
        if (gate.isOn()) {
            timer = vertx.setPeriodic(LoadMeter.INTERVAL.toMillis(), due -> meter.read());
        }
    }

    void stopMeter(@Observes ShutdownEvent event, Vertx vertx) {
        vertx.cancelTimer(timer);
    }

    Overview overview() {
        FeedStatus followed = feed.status();
        JsonNode status = Json.mapper().valueToTree(followed);
        if (status.get("accepted") instanceof ObjectNode accepted) {
            accepted.remove("body_base64");
        }
        return new Overview(
                controls.isDemo(),
                state.info(),
                status,
                feed.recentPolls(),
                server.connections(),
                server.rooms().size(),
                server.bufferedBytes(),
                clustered,
                server.guests().isPresent(),
                controls.names(followed.enabled()),
                meter.load(),
                server.misfits().stream()
                        .map(misfit -> new Misfit(
                                misfit.room().endpoint(), misfit.room().room(), misfit.held(), misfit.problems()))
                        .toList());
    }

    CompletableFuture<Void> checkFeed() {
        if (!feed.pollNow()) {
            throw new NoSuchElementException("updates are off: statewire.feed.url is not set");
        }
        return CompletableFuture.allOf();
    }

    CompletableFuture<Void> publish(String kind, int speed) {
        if (!kind.matches("valid|tampered|older") || speed < 1 || speed > 10_000) {
            throw new IllegalArgumentException("kind is valid, tampered or older, and speed is 1 to 10000");
        }
        feed.publishToMock(FeedControl.Kind.valueOf(kind.toUpperCase(Locale.ROOT)), Map.of("speed", speed));
        return checkFeed();
    }

    CompletableFuture<ImpairedLink> linkOf(Address address, String member) {
        return rooms.local(address)
                .inspect(new RoomReport.Query(member, 0, Integer.MAX_VALUE, 0, 0))
                .thenApply(report -> report.members().stream()
                        .filter(found -> found.id().equals(member))
                        .flatMap(found -> faults.link(found.link()).stream())
                        .findFirst()
                        .orElseThrow(() -> new NoSuchElementException(Text.quoted(member) + " is not connected")));
    }
}
