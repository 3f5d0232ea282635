package dev.statewire.update.fetch;

import dev.statewire.internal.Text;
import dev.statewire.update.FeedException;
import dev.statewire.update.FeedException.Fault;
import dev.statewire.update.FetchedPackage;
import dev.statewire.update.RemoteClient;
import io.quarkus.rest.client.reactive.QuarkusRestClientBuilder;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Polls a feed through {@link FeedApi}: follows redirects, keeps the ETag, and holds one deadline for all of it. */
public final class HttpsFeedClient implements RemoteClient {
    static final int MAX_REDIRECTS = 5;

    /** An ETag means something only at the URL that gave it. */
    private record Tag(FeedUrl url, String value) {}

    private final FeedUrl feed;
    private final Consumer<QuarkusRestClientBuilder> trust;
    private final Duration timeout;

    /** Of the package fetched last; null if it had none. */
    private @Nullable Tag fetchedTag;

    /** Of the last valid package; null if it had none. */
    private @Nullable Tag validTag;

    /** @param trust gives a client its trust store */
    public HttpsFeedClient(FeedUrl feed, Consumer<QuarkusRestClientBuilder> trust, Duration timeout) {
        this.feed = feed;
        this.trust = trust;
        this.timeout = timeout;
    }

    @Override
    public Optional<FetchedPackage> fetch() throws FeedException {
        long deadlineNs = System.nanoTime() + timeout.toNanos();
        FeedUrl url = feed;
        for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
            String etag = validTag != null && validTag.url().equals(url) ? validTag.value() : null;
            FeedRequest.Reply reply = new FeedRequest(url, trust, timeout).send(etag, deadlineNs);
            switch (reply.status()) {
                case 200 -> {
                    fetchedTag = reply.etag() == null ? null : new Tag(url, reply.etag());
                    return Optional.of(reply.content());
                }
                case 304, 404 -> {
                    return Optional.empty();
                }
                case 301, 302, 303, 307, 308 -> url = redirect(url, reply.location());
                default -> throw new FeedException(Fault.STATUS, url + " answered with status " + reply.status());
            }
        }
        throw new FeedException(Fault.REDIRECT, feed + " redirects more than " + MAX_REDIRECTS + " times");
    }

    @Override
    public void markValid() {
        validTag = fetchedTag;
    }

    private static FeedUrl redirect(FeedUrl from, @Nullable String location) throws FeedException {
        if (location == null) {
            throw new FeedException(Fault.REDIRECT, from + " redirects without a Location header");
        }
        FeedUrl to;
        try {
            to = from.resolve(location);
        } catch (IllegalArgumentException e) {
            throw new FeedException(
                    Fault.REDIRECT, from + " redirects to something that is " + Text.printable(e.getMessage()), e);
        }
        if (from.isSecure() && !to.isSecure()) {
            throw new FeedException(Fault.REDIRECT, from + " redirects from https to http: " + to);
        }
        return to;
    }
}
