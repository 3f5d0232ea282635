package dev.statewire.server;

import dev.statewire.cluster.CheckpointSettings;
import dev.statewire.cluster.ClusterSettings;
import dev.statewire.internal.Text;
import dev.statewire.server.console.ConsoleSettings;
import dev.statewire.settings.Settings;
import dev.statewire.update.polling.FeedSettings;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.config.ConfigMappings;
import io.smallrye.config.ConfigMappings.ConfigClass;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jboss.logging.Logger;

/**
 * Warns of a {@code STATEWIRE_} variable that is no setting. Quarkus refuses a misspelt property but passes over a
 * misspelt variable. This only warns, since the environment has other writers.
 */
@Singleton
final class MisspeltVariables {
    private static final Logger LOG = Logger.getLogger(MisspeltVariables.class);

    /** Ours but not settings, and what Kubernetes sets for a service named statewire. */
    private static final String OTHERS =
            "STATEWIRE_(TRACE|TOKEN|HOME|JDK|COMMAND|(\\w+_)?(SERVICE_\\w+|PORT(_\\d\\w+)?))";

    void warn(@Observes StartupEvent event) {
        among(System.getenv().keySet())
                .forEach(name -> LOG.warnf("%s is not a setting, and has no effect", Text.printable(name)));
    }

    /** The name of every setting; {@code *} stands for a name that the user chooses. */
    static Stream<String> settings() {
        return Stream.of(
                        Settings.class,
                        FeedSettings.class,
                        AuthSettings.class,
                        LimitSettings.class,
                        RoomSettings.class,
                        UdpSettings.class,
                        SharedSettings.class,
                        ConsoleSettings.class,
                        ClusterSettings.class,
                        CheckpointSettings.class)
                .flatMap(mapping -> ConfigMappings.getProperties(ConfigClass.configClass(mapping)).keySet().stream());
    }

    static List<String> among(Collection<String> variables) {
        Pattern known = Pattern.compile(settings()
                .map(name -> name.toUpperCase(Locale.ROOT)
                        .replace("[*]", "_\\d+_")
                        .replaceAll("[.-]", "_")
                        .replace("*", "\\w+"))
                .collect(Collectors.joining("|", "", "|" + OTHERS)));
        return variables.stream()
                .filter(name ->
                        name.startsWith("STATEWIRE_") && !known.matcher(name).matches())
                .sorted()
                .toList();
    }
}
