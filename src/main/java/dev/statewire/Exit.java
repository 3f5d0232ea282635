package dev.statewire;

import dev.statewire.internal.Causes;
import dev.statewire.internal.Text;
import dev.statewire.settings.SettingException;
import io.quarkus.runtime.ApplicationLifecycleManager;
import io.quarkus.runtime.QuarkusBindException;
import io.quarkus.runtime.configuration.ConfigurationException;
import io.smallrye.config.ConfigValidationException;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Ends the process. A failed start is told in one line; {@code STATEWIRE_TRACE=1} adds the stack trace. */
final class Exit {
    private Exit() {}

    static void with(Integer code, @Nullable Throwable failure) {
        if (failure != null) {
            System.err.println("statewire: " + Text.escaped(explain(failure).replaceAll("\\s*\\R\\s*", " ")));
            if (System.getenv("STATEWIRE_TRACE") != null) {
                failure.printStackTrace(System.err);
            }
        }
        // After a signal the JVM is already on its way out, and System.exit would wait for ever.
        if (!ApplicationLifecycleManager.isVmShuttingDown()) {
            // Exits, except in dev mode, where the application ends at each live reload.
            ApplicationLifecycleManager.getDefaultExitCodeHandler().accept(code, failure);
        }
    }

    private static String explain(Throwable failure) {
        return Causes.find(failure, SettingException.class)
                .map(Throwable::getMessage)
                .or(() -> Causes.find(failure, ConfigValidationException.class).map(Exit::problems))
                .or(() -> Causes.find(failure, ConfigurationException.class).map(Throwable::getMessage))
                .or(() -> Causes.find(failure, QuarkusBindException.class).map(Exit::busyPort))
                .or(() -> trustStore(failure))
                .orElseGet(() -> other(Causes.describe(failure)));
    }

    private static String other(String cause) {
        return (cause.startsWith("port ") ? "quarkus.http.port or quarkus.management.port: " : "could not start: ")
                + cause;
    }

    private static String problems(ConfigValidationException invalid) {
        return IntStream.range(0, invalid.getProblemCount())
                .mapToObj(
                        i -> invalid.getProblem(i).getMessage().replaceAll("SRCFG\\d+: |[\\w.]+\\.\\w+Exception: ", ""))
                .distinct()
                .collect(Collectors.joining("; "));
    }

    private static String busyPort(QuarkusBindException busy) {
        return "cannot listen on " + busy.getHost() + ":" + busy.getPort() + " (" + Causes.describe(busy)
                + "); check quarkus.http.port, quarkus.management.port and their hosts";
    }

    // Quarkus's TLS registry has no exception of its own, and does not name the setting.
    private static Optional<String> trustStore(Throwable failure) {
        return Causes.chain(failure).stream()
                .filter(cause -> Arrays.stream(cause.getStackTrace())
                        .anyMatch(frame -> frame.getClassName().startsWith("io.quarkus.tls.")))
                .findFirst()
                .map(cause -> "quarkus.tls.*: " + cause.getMessage() + " (" + Causes.describe(cause) + ")");
    }
}
