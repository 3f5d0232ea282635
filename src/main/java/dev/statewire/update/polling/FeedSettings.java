package dev.statewire.update.polling;

import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The settings under {@code statewire.feed}. {@link Feed#configured} checks them. */
@ConfigMapping(prefix = "statewire.feed")
public interface FeedSettings {
    /** Where to poll. Updates are off without it. */
    Optional<String> url();

    /** Files of public keys. Any key may match. */
    Optional<List<String>> publicKeys();

    /** The product that a package must name. Any, when unset. */
    Optional<String> product();

    /** The pause between polls. */
    @WithDefault("60s")
    Duration interval();

    /** The longest that one poll may take, redirects included. */
    @WithDefault("10s")
    Duration timeout();

    /** Whether a validly signed older version is accepted. */
    @WithDefault("false")
    boolean allowDowngrade();
}
