package dev.statewire.server;

import dev.statewire.internal.Workers;
import io.quarkus.arc.Arc;
import io.quarkus.arc.ManagedContext;
import java.util.concurrent.Executor;

/** Runs each of the rooms' effects and offloaded tasks in a request context of its own, which Panache needs. */
final class RequestWorkers implements Executor {
    private final ManagedContext context = Arc.container().requestContext();

    /** The application's. The threads may have been made before a live reload. */
    private final ClassLoader classes = Thread.currentThread().getContextClassLoader();

    @Override
    public void execute(Runnable task) {
        Workers.BOUNDED.execute(() -> {
            Thread.currentThread().setContextClassLoader(classes);
            context.activate();
            try {
                task.run();
            } finally {
                context.terminate();
            }
        });
    }
}
