package dev.statewire.server.dev;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.Causes;
import dev.statewire.room.RoomType;
import dev.statewire.settings.Settings;
import io.quarkus.runtime.LaunchMode;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.List;
import org.jboss.logging.Logger;

/** In dev mode, keeps the TypeScript types of the application's own endpoints as its code has them. */
@Singleton
final class TypesAtReload {
    private static final Logger LOG = Logger.getLogger(TypesAtReload.class);

    void write(@Observes StartupEvent event, Settings settings, @Any Instance<RoomType<?, ?>> types) {
        if (!LaunchMode.current().isDev() || settings.typescriptDir().isEmpty()) {
            return;
        }
        List<Endpoint<?, ?>> own = types.stream()
                .filter(type -> !type.getClass().getPackageName().equals("dev.statewire.server"))
                .<Endpoint<?, ?>>map(RoomType::endpoint)
                .filter(endpoint -> !endpoint.isRaw())
                .toList();
        TypeFiles files = new TypeFiles(settings.typescriptDir().get());
        try {
            files.write(own).forEach(file -> LOG.infof("Wrote %s", file));
            files.keepOnly(own);
        } catch (IOException | RuntimeException e) { // The rooms can run without them.
            LOG.errorf("The types were not written to %s: %s", TypeFiles.SETTING, Causes.describe(e));
        }
    }
}
