package dev.statewire.update;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Internal;
import dev.statewire.update.polling.Feed;
import dev.statewire.update.polling.FeedControl;
import dev.statewire.update.polling.FeedService;
import dev.statewire.update.polling.FeedSettings;
import dev.statewire.update.polling.FeedStatus;
import dev.statewire.update.polling.PollLog;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.util.List;

/** The end-to-end check: four polls of the mock feed, watched from outside through {@code GET /}. */
@Singleton
@Internal
public final class Scenario {
    private static final int TIMEOUT_MS = 10_000;

    /** Before the first poll, and after each of the four. */
    private static final List<Info> EXPECTED = List.of(
            new Info("0.0.1", 0),
            new Info("0.0.1", 0),
            new Info("0.0.2", 0),
            new Info("0.0.2", 1),
            new Info("0.0.2", 2));

    private final AppState state;
    private final PollLog polls;
    private final FeedService service;
    private final FeedSettings settings;
    private final FeedControl control;
    private final ObjectMapper json;

    Scenario(
            AppState state,
            PollLog polls,
            FeedService service,
            FeedSettings settings,
            FeedControl control,
            ObjectMapper json) {
        this.control = control;
        this.state = state;
        this.polls = polls;
        this.service = service;
        this.settings = settings;
        this.json = json;
    }

    /**
     * Prints each step, and stops at the first that is not as expected.
     *
     * @param server where this process answers {@code GET /}
     * @return the exit code: 0 if every step was as expected
     */
    public int run(RemoteMock mock, URI server, PrintStream out) {
        Feed feed = Feed.of(state, mock, settings);
        state.use(feed.client());
        out.println("Mock feed at " + mock.url() + ", server at " + server);
        for (int step = 0; step < EXPECTED.size(); step++) {
            String what = "at the start";
            if (step > 0) {
                Outcome outcome = feed.updater().process();
                FeedStatus.Poll poll = polls.add(outcome);
                what = "poll " + step + ": " + (poll.reason() == null ? poll.outcome() : poll.reason());
                if (outcome instanceof Outcome.Failed failed) {
                    out.println("FAILED " + what + ": expected an answer from the mock, actual: " + failed.detail());
                    return 1;
                }
            }
            String expected = show(EXPECTED.get(step));
            String actual = get(server);
            if (!actual.equals(expected)) {
                out.println("FAILED " + what + ": expected " + expected + ", actual " + actual);
                return 1;
            }
            out.printf("ok  %-24s GET / %s%n", what, actual);
        }
        return 0;
    }

    /** Goes on polling the mock, as {@code serve} would a real feed, until shutdown. */
    public void keepFollowing(RemoteMock mock) {
        control.use(mock);
        service.follow(Feed.of(state, mock, settings));
    }

    private String get(URI server) {
        try {
            HttpURLConnection http = (HttpURLConnection) server.toURL().openConnection(Proxy.NO_PROXY);
            http.setConnectTimeout(TIMEOUT_MS);
            http.setReadTimeout(TIMEOUT_MS);
            http.setRequestProperty("Accept", "application/json");
            try (InputStream body = http.getInputStream()) {
                return show(json.readValue(body, Info.class));
            }
        } catch (IOException e) {
            return "no answer (" + Causes.describe(e) + ")";
        }
    }

    private static String show(Info info) {
        return "(" + info.currentVersion() + ", " + info.countInvalidPackages() + ")";
    }
}
