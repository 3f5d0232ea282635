package dev.statewire.update;

import java.util.Optional;

/** A source of packages. One thread calls it at a time. */
@FunctionalInterface
public interface RemoteClient {
    /** Asks the feed once. Empty when it has nothing new. */
    Optional<FetchedPackage> fetch() throws FeedException;

    /** Says that the package fetched last was valid, so that it need not be downloaded again. */
    default void markValid() {}
}
