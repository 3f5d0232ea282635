package dev.statewire.update.polling;

import dev.statewire.settings.SettingException;
import dev.statewire.update.App;
import dev.statewire.update.RemoteClient;
import dev.statewire.update.RemoteMock;
import dev.statewire.update.TrustedKeys;
import dev.statewire.update.Updater;
import dev.statewire.update.Verifier;
import dev.statewire.update.fetch.FeedUrl;
import dev.statewire.update.fetch.HttpsFeedClient;
import io.quarkus.tls.TlsConfigurationRegistry;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jboss.logging.Logger;

/** The parts that follow one feed: built from the settings, or for the mock. */
public record Feed(FeedUrl url, RemoteClient client, Updater updater, Duration interval) {
    private static final Logger LOG = Logger.getLogger(Feed.class);
    private static final Duration SHORTEST = Duration.ofMillis(100);
    private static final Duration LONGEST = Duration.ofDays(365);

    /** The feed that the settings name; empty when they name none. */
    static Optional<Feed> configured(App app, FeedSettings settings, TlsConfigurationRegistry tls) {
        Duration interval = duration("interval", settings.interval());
        Duration timeout = duration("timeout", settings.timeout());

        return settings.url().map(Feed::url).map(url -> {
            Updater updater = new Updater(app, keys(settings)).allowingDowngrade(settings.allowDowngrade());
            if (!url.isSecure()) {
                LOG.warn("statewire.feed.url is not https: anyone on the path can hold releases back");
            }
            return new Feed(
                    url,
                    new HttpsFeedClient(url, client -> tls.get("feed").ifPresent(client::tlsConfiguration), timeout),
                    settings.product().map(updater::forProduct).orElse(updater),
                    interval);
        });
    }

    public static Feed of(App app, RemoteMock mock, FeedSettings settings) {
        FeedUrl url = FeedUrl.parse(mock.url().toString());
        return new Feed(
                url,
                new HttpsFeedClient(
                        url,
                        client -> client.trustStore(mock.trustStore(), "").verifyHost(true),
                        duration("timeout", settings.timeout())),
                new Updater(app, mock.verifier()),
                duration("interval", settings.interval()));
    }

    private static FeedUrl url(String text) {
        try {
            return FeedUrl.parse(text);
        } catch (IllegalArgumentException e) {
            throw new SettingException("statewire.feed.url", String.valueOf(e.getMessage()), e);
        }
    }

    private static Verifier keys(FeedSettings settings) {
        List<String> files = settings.publicKeys().orElse(List.of()).stream()
                .map(String::strip)
                .filter(file -> !file.isEmpty())
                .toList();
        if (files.isEmpty()) {
            throw new SettingException(
                    "statewire.feed.public-keys", "a feed needs at least one public key file to verify its packages");
        }
        if (files.stream().anyMatch(file -> file.contains("-----BEGIN"))) {
            throw new SettingException("statewire.feed.public-keys", "holds a key itself; give the path of its file");
        }
        try {
            return TrustedKeys.read(files.stream().map(Path::of).toList());
        } catch (IOException | InvalidPathException e) {
            throw new SettingException("statewire.feed.public-keys", String.valueOf(e.getMessage()), e);
        }
    }

    private static Duration duration(String name, Duration value) {
        if (value.compareTo(SHORTEST) < 0 || value.compareTo(LONGEST) > 0) {
            throw new SettingException("statewire.feed." + name, "must be at least 100ms and at most 365d");
        }
        return value;
    }
}
