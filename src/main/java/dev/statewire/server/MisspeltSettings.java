package dev.statewire.server;

import dev.statewire.cluster.CheckpointSettings;
import dev.statewire.cluster.ClusterSettings;
import dev.statewire.internal.Text;
import dev.statewire.server.console.ConsoleSettings;
import dev.statewire.settings.SettingException;
import dev.statewire.settings.Settings;
import dev.statewire.update.polling.FeedSettings;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.config.ConfigMappings;
import io.smallrye.config.ConfigMappings.ConfigClass;
import io.smallrye.config.SmallRyeConfig;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.eclipse.microprofile.config.Config;
import org.eclipse.microprofile.config.spi.ConfigSource;
import org.jboss.logging.Logger;

/**
 * Finds the names that Quarkus passes over: it refuses a misspelt property of ours, but not a variable, nor a rule for tokens.
 * Those only draw a warning, since the environment has other writers.
 */
@Singleton
final class MisspeltSettings {
    private static final Logger LOG = Logger.getLogger(MisspeltSettings.class);

    /** Ours but not settings, and what Kubernetes sets for a service named statewire. */
    private static final String OTHERS =
            "STATEWIRE_(TRACE|TOKEN|HOME|JDK|COMMAND|(\\w+_)?(SERVICE_\\w+|PORT(_\\d\\w+)?))";

    private static final Pattern UNKNOWN_JWT_RULE = Pattern.compile(
            "mp\\.jwt\\.verify\\.(?!(publickey(\\.location|\\.algorithm)?|issuer|requireiss|audiences|token\\.age|clock\\.skew)(\\[\\d+])?\\W*$).*");

    void check(@Observes StartupEvent event, Config config) {
        for (ConfigSource source : config.getConfigSources()) {
            requireProfilesAsActive(
                    source.getPropertyNames(),
                    config.unwrap(SmallRyeConfig.class).getProfiles());
        }
        Stream.concat(among(System.getenv().keySet()).stream(), jwtRulesAmong(config.getPropertyNames()).stream())
                .forEach(name -> LOG.warnf("%s is not a setting, and has no effect", Text.printable(name)));
    }

    /** To Quarkus, {@code %PROD} is a profile that is not active. */
    static void requireProfilesAsActive(Collection<String> names, List<String> active) {
        for (String name : names) {
            String profile = name.startsWith("%") ? name.substring(1, Math.max(1, name.indexOf('.'))) : "";
            // A variable's profile has no case, and is listed in lower case.
            if (!profile.equals(profile.toLowerCase(Locale.ROOT))
                    && !active.contains(profile)
                    && active.stream().anyMatch(profile::equalsIgnoreCase)) {
                throw new SettingException(
                        Text.printable(name), "a profile's case counts, and the active ones are " + active);
            }
        }
    }

    static List<String> jwtRulesAmong(Iterable<String> names) {
        return StreamSupport.stream(names.spliterator(), false)
                .filter(UNKNOWN_JWT_RULE.asMatchPredicate())
                .toList();
    }

    /** The name of every setting; {@code *} stands for a name that the user chooses. */
    static Stream<String> settings() {
        return Stream.of(
                        Settings.class,
                        FeedSettings.class,
                        AuthSettings.class,
                        BackendSettings.class,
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
