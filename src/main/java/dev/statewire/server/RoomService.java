package dev.statewire.server;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.statewire.cluster.CheckpointSettings;
import dev.statewire.cluster.Cluster;
import dev.statewire.room.Authenticator;
import dev.statewire.room.Backend;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.server.console.FaultInjector;
import dev.statewire.server.dev.MisfitLog;
import dev.statewire.server.dev.ReloadStore;
import dev.statewire.session.SignedRelease;
import dev.statewire.settings.SettingException;
import dev.statewire.settings.Settings;
import dev.statewire.transport.websocket.WebSocketTransport;
import dev.statewire.update.Release;
import io.quarkus.runtime.LaunchMode;
import io.quarkus.runtime.ShutdownDelayInitiatedEvent;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.annotation.PreDestroy;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import jakarta.interceptor.Interceptor;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Builds the {@link RoomServer} from the settings and every {@link RoomType} bean, and runs it with the application. */
@Singleton
final class RoomService {
    private static final Logger LOG = Logger.getLogger(RoomService.class);
    private static final int STOP_SECONDS = 10;

    /** Longer than a room waits for its effects and its store. */
    private static final int RELOAD_SECONDS = 5;

    /** In the data directory. */
    static final String ROOMS = "rooms";

    private final RoomThreads threads;
    private final UdpPorts udp;
    private final Cluster cluster;

    /** Null until it is built. */
    private volatile @Nullable RoomServer built;

    private final AtomicBoolean shutDown = new AtomicBoolean();

    RoomService(RoomThreads threads, UdpPorts udp, Cluster cluster) {
        this.threads = threads;
        this.udp = udp;
        this.cluster = cluster;
    }

    @Produces
    @Singleton
    WebSocketTransport webSockets(RoomSettings settings) {
        List<String> origins = new ArrayList<>(settings.origins().orElse(List.of()));
        if (LaunchMode.current().isDev()) {
            origins.add(WebSocketTransport.LOOPBACK);
        }
        return new WebSocketTransport(origins);
    }

    @Produces
    @Singleton
    RoomServer server(
            @Any Instance<RoomType<?, ?>> types,
            Authenticator authenticator,
            AuthSettings auth,
            ConfiguredLimits limits,
            WebSocketTransport webSockets,
            FaultInjector faults,
            CheckpointSettings checkpoints,
            ReloadStore reloads,
            MisfitLog misfits,
            Settings settings) {
        if (checkpoints.interval().toMillis() < 1) {
            throw new SettingException("statewire.checkpoints.interval", "must be at least 1ms");
        }
        RoomServer.Builder server = RoomServer.builder(authenticator)
                .limits(limits)
                .transport(faults.around(webSockets))
                .checkpointInterval(checkpoints.interval())
                .workers(new RequestWorkers())
                .loops(threads::next);
        // A server that admits nobody has no rooms to save, and so needs no directory that it can write to.
        boolean usual =
                !LaunchMode.current().isDevOrTest() && (auth.guests() || !authenticator.equals(Authentication.NOBODY));
        if (!cluster.join(server) && settings.mode() != Settings.Mode.RUN) {
            if (checkpoints.enabled().orElse(usual && settings.mode() == Settings.Mode.SERVE)) {
                server.saveIn(settings.dataDir().resolve(ROOMS), checkpoints.abandonAfter());
            } else if (LaunchMode.current().isDev() && checkpoints.enabled().isEmpty()) {
                server.saveIn(reloads.directory(), checkpoints.abandonAfter());
            }
            if (LaunchMode.current().isDev()) {
                server.holdMisfits(misfits);
            }
        }
        if (LaunchMode.current().isDevOrTest()) {
            server.checkData(logged -> {});
        }
        if (auth.guests()) {
            server.guests(auth.guestRooms());
        }
        types.forEach(server::room);
        udp.transports().forEach(port -> server.transport(faults.around(port)));
        RoomServer made = server.build();
        built = made;
        return made;
    }

    @Produces
    @Singleton
    Backend backend(RoomServer server) {
        return server.backend();
    }

    // Early, so that an application's own observer can open rooms.
    void start(@Observes @Priority(Interceptor.Priority.APPLICATION) StartupEvent event, RoomServer server) {
        if (cluster.isClustered()) {
            new WarmUp().run();
        }
        udp.requireRawEndpoints(server.endpoints());
        try {
            server.start();
        } catch (UncheckedIOException e) {
            throw new SettingException("statewire.data-dir", String.valueOf(e.getMessage()), e);
        }
    }

    void publish(@Observes Release release, RoomServer server) {
        server.publish(new SignedRelease(release.version(), release.body(), release.signature()));
    }

    /** Comes while the sockets are still open. */
    void beforeShutdown(@Observes ShutdownDelayInitiatedEvent event, RoomServer server) {
        stop(server);
    }

    void atShutdown(@Observes ShutdownEvent event) {
        shutDown();
    }

    /** A start that fails brings no such event, and in dev mode the next one needs the same ports and directory. */
    @PreDestroy
    void shutDown() {
        if (shutDown.compareAndSet(false, true)) {
            Optional.ofNullable(built).ifPresent(RoomService::stop);
            cluster.close();
            udp.close();
            threads.shutDown();
        }
    }

    private static void stop(RoomServer server) {
        // The next start of dev mode needs the store, whatever a handler of the old code is doing.
        if (LaunchMode.current().isDev() && !stopsWithin(RELOAD_SECONDS, server)) {
            server.abandonRooms();
        }
        stopsWithin(STOP_SECONDS, server);
    }

    private static boolean stopsWithin(int seconds, RoomServer server) {
        try {
            server.stop().get(seconds, SECONDS);
            return true;
        } catch (TimeoutException e) {
            LOG.warnf("A room was not handed over within %d s, and will go on from its last commit", seconds);
        } catch (ExecutionException e) {
            LOG.warn("The rooms were not handed over", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return false;
    }
}
