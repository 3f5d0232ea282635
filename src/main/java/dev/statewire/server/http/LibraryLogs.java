package dev.statewire.server.http;

import dev.statewire.internal.LogThrottle;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jboss.logmanager.ExtLogRecord;

/** Throttles what Quarkus, Vert.x and Netty log for a broken request, which anyone can send. The application's own failures all pass. */
@Singleton
final class LibraryLogs {
    /** Held, so that each keeps its filter. */
    private final List<Logger> loggers = Stream.of(
                    "io.quarkus.vertx.http.runtime.QuarkusErrorHandler",
                    "io.vertx.ext.web.RoutingContext",
                    "io.vertx.core.net.impl.ConnectionBase",
                    "io.netty.util.concurrent.DefaultPromise",
                    "io.netty.channel.AbstractChannelHandlerContext",
                    "io.netty.channel.DefaultChannelPipeline")
            .map(Logger::getLogger)
            .toList();

    void install(@Observes StartupEvent event) {
        for (Logger logger : loggers) {
            LogThrottle throttle = new LogThrottle(System.getLogger(logger.getName()), InstantSource.system());
            logger.setFilter(line -> !isOfALibrary(line) || pass(line, throttle.admit()));
        }
    }

    private static boolean isOfALibrary(LogRecord line) {
        Throwable thrown = line.getThrown();
        return line.getLevel().intValue() >= Level.WARNING.intValue()
                && (thrown == null || originOf(thrown).matches("io\\.(vertx|netty)\\..*"));
    }

    /** The class that threw it, or else its own. */
    private static String originOf(Throwable thrown) {
        return Stream.of(thrown.getStackTrace())
                .map(StackTraceElement::getClassName)
                .filter(name -> !name.startsWith("java."))
                .findFirst()
                .orElse(thrown.getClass().getName());
    }

    private static boolean pass(LogRecord line, Optional<String> more) {
        if (more.isPresent() && line instanceof ExtLogRecord formatted) {
            formatted.setMessage(formatted.getMessage() + more.get(), formatted.getFormatStyle());
        }
        return more.isPresent();
    }
}
