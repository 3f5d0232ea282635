package dev.statewire.server.console;

import dev.statewire.settings.Settings;
import io.quarkus.runtime.LaunchMode;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;

/** What the console may do to this server, beside kicking and closing. */
@Singleton
final class Controls {
    private final boolean demo;
    private final boolean dev;

    @Inject
    Controls(Settings settings) {
        this(settings.mode(), LaunchMode.current());
    }

    Controls(Settings.Mode command, LaunchMode launch) {
        this.demo = command == Settings.Mode.DEMO;
        this.dev = launch.isDev();
    }

    /** Whether the demos run, and so the feed is the mock. */
    boolean isDemo() {
        return demo;
    }

    /** Whether the server is only being tried out. Its console then needs no token, and can impair and cut links. */
    boolean isTrial() {
        return demo || dev;
    }

    /** Whether rooms can be reset. */
    boolean isDev() {
        return dev;
    }

    /** The last words of the routes that take a POST. */
    List<String> names(boolean hasFeed) {
        List<String> names = new ArrayList<>(List.of("kick", "close"));
        if (isTrial()) {
            names.addAll(List.of("impair", "cut"));
        }
        if (dev) {
            names.add("reset");
        }
        if (hasFeed) {
            names.addAll(demo ? List.of("check-feed", "publish") : List.of("check-feed"));
        }
        return names;
    }
}
