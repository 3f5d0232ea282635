package dev.statewire.server.dev;

import static java.util.Objects.requireNonNull;

import dev.statewire.server.http.ClientRoute;
import io.quarkus.arc.All;
import io.quarkus.dev.console.DevConsoleManager;
import io.quarkus.dev.spi.HotReplacementContext;
import io.quarkus.runtime.LaunchMode;
import io.quarkus.runtime.ShutdownDelayInitiatedEvent;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.quarkus.vertx.http.runtime.VertxHttpRecorder;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** In dev mode, reloads at each save, and sees requests through a reload and through code that does not compile. */
@Singleton
final class LiveReload {
    /** Holds this bean of the application that runs, or {@link #NOBODY}. */
    private static final String SERVING = "statewire.serving";

    private static final String NOBODY = "nobody";
    private static final int POLL_MS = 50;
    private static final int MAX_WAIT_MS = 60_000;

    /** Null outside dev mode, and so in its continuous tests. */
    private final @Nullable HotReplacementContext quarkus =
            LaunchMode.current().isDev() ? DevConsoleManager.getHotReplacementContext() : null;

    // At the first event of a start, so that there is a watcher though the rooms' classes fail to load.
    void watch(@Observes @Priority(0) Router router) {
        if (quarkus != null) {
            SourceWatcher.start(quarkus);
        }
    }

    void started(@Observes @Priority(Integer.MAX_VALUE) StartupEvent event) {
        if (quarkus != null) {
            DevConsoleManager.setGlobal(SERVING, this);
        }
    }

    // Before the rooms stop, whose clients come back at once.
    void beforeShutdown(@Observes @Priority(0) ShutdownDelayInitiatedEvent event) {
        stopping();
    }

    void atShutdown(@Observes @Priority(0) ShutdownEvent event) {
        stopping();
    }

    private void stopping() {
        if (quarkus != null) {
            DevConsoleManager.setGlobal(SERVING, NOBODY);
        }
    }

    // Last, and so behind the check of the host. Quarkus adds its own route of this rank after that.
    void install(@Observes @Priority(Integer.MAX_VALUE) Router router, Vertx vertx, @All List<ClientRoute> routes) {
        if (quarkus != null) {
            Router forClients = Router.router(vertx);
            routes.forEach(route -> route.install(forClients));
            router.route().order(Integer.MIN_VALUE).handler(request -> route(request, forClients, 0));
        }
    }

    private void route(RoutingContext request, Router forClients, int waitedMs) {
        Object serving = DevConsoleManager.getGlobal(SERVING);
        if (requireNonNull(quarkus).getDeploymentProblem() != null && (equals(serving) || isNobody(serving))) {
            // Quarkus would answer with its error page, though the old code runs; or start the broken code again.
            forClients.handleContext(request);
        } else if (equals(serving)) {
            request.next();
        } else if (!isNobody(serving)) {
            VertxHttpRecorder.getRootHandler().handle(request.request());
        } else if (waitedMs >= MAX_WAIT_MS) {
            request.response().setStatusCode(503).end("The application is being reloaded\n");
        } else if (!request.response().closed()) {
            // A client that is refused would back off, and a stopped application logs each request as a failure.
            request.vertx().setTimer(POLL_MS, due -> route(request, forClients, waitedMs + POLL_MS));
        }
    }

    private static boolean isNobody(@Nullable Object serving) {
        return serving == null || serving.equals(NOBODY);
    }
}
