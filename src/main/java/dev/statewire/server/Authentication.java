package dev.statewire.server;

import dev.statewire.room.Authenticator;
import dev.statewire.server.AuthSettings.Mode;
import dev.statewire.server.jwt.JwtSettings;
import dev.statewire.settings.SettingException;
import dev.statewire.settings.Settings;
import io.quarkus.arc.DefaultBean;
import io.quarkus.runtime.LaunchMode;
import io.quarkus.runtime.StartupEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Instance;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import org.jboss.logging.Logger;

/** Chooses who is let in. An application's own {@link Authenticator} bean takes the place of this one. */
@Singleton
final class Authentication {
    private static final Logger LOG = Logger.getLogger(Authentication.class);
    private static final int MIN_SECRET_CHARS = 16;
    private static final String CLOSED = "no authentication is configured (statewire.auth.mode)";
    static final Authenticator NOBODY = Authenticator.closed("the server admits no client: " + CLOSED);

    // Last, so that a start which fails says only why.
    void announce(@Observes @Priority(Integer.MAX_VALUE) StartupEvent event, Authenticator chosen, AuthSettings auth) {
        if (chosen.equals(NOBODY) && !auth.guests()) {
            LOG.info("Real-time clients are refused: " + CLOSED);
        }
    }

    @Produces
    @Singleton
    @DefaultBean
    Authenticator authenticator(AuthSettings auth, Settings settings, Instance<JwtSettings> jwt) {
        boolean trial =
                settings.mode() == Settings.Mode.DEMO || LaunchMode.current().isDev();
        Mode usual = auth.secret().isPresent() ? Mode.SECRET : trial ? Mode.NONE : Mode.CLOSED;
        return switch (auth.mode().orElse(usual)) {
            case CLOSED -> NOBODY;
            case NONE -> Authenticator.none();
            case SECRET -> Authenticator.sharedSecret(secret(auth));
            case JWT -> jwt.get().authenticator();
        };
    }

    private static String secret(AuthSettings auth) {
        return auth.secret()
                .filter(secret -> secret.length() >= MIN_SECRET_CHARS)
                .orElseThrow(() -> new SettingException(
                        "statewire.auth.secret", "needs at least " + MIN_SECRET_CHARS + " characters"));
    }
}
