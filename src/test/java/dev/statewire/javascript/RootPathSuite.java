package dev.statewire.javascript;

import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.matchmaking.Format;
import dev.statewire.matchmaking.Matchmaker;
import dev.statewire.room.Companion;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import dev.statewire.session.Refusal;
import dev.statewire.update.RemoteMock;
import dev.statewire.update.Scenario;
import io.quarkus.test.junit.QuarkusTest;
import io.quarkus.test.junit.QuarkusTestProfile;
import io.quarkus.test.junit.TestProfile;
import io.quarkus.vertx.http.HttpServer;
import io.vertx.core.Vertx;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** Builds the demo under a root path, with a store and with rooms such as an application has, and has Chromium use its console. */
@QuarkusTest
@TestProfile(RootPathSuite.Application.class)
class RootPathSuite {
    private static final String ROOT = "/arcade";
    private static final String BACKEND_TOKEN = "the-backend-token-of-a-test";

    /** Its beans are served under this profile alone. */
    public static final class Application implements QuarkusTestProfile {
        @Override
        public Map<String, String> getConfigOverrides() {
            return Map.of(
                    "quarkus.http.root-path", ROOT,
                    "statewire.mode", "demo",
                    "statewire.shared.enabled", "true",
                    "statewire.auth.guests", "true",
                    "statewire.udp.port", "0",
                    "statewire.backend.token", BACKEND_TOKEN,
                    "statewire.checkpoints.enabled", "true",
                    "statewire.data-dir", "target/test-data/" + UUID.randomUUID());
        }

        @Singleton
        static final class Notes extends Silent {
            Notes() {
                super(named("notes"));
            }

            @Override
            public Duration keepAsleep() {
                return Duration.ofDays(3);
            }
        }

        @Singleton
        static final class Hall extends Silent {
            Hall() {
                super(named("hall"));
            }

            @Override
            public boolean createOnJoin() {
                return false;
            }
        }

        @Singleton
        static final class Race extends Silent {
            Race() {
                super(named("race").withOptions(Track.class));
            }

            @Override
            public List<Companion<?, ?>> companions() {
                return List.of(Matchmaker.of(this, Format.of(2)));
            }
        }

        @Singleton
        static final class Safe implements RoomType<Knock, NoMessages> {
            @Override
            public Endpoint<Knock, NoMessages> endpoint() {
                return Endpoint.of("safe", Knock.class, NoMessages.class).withConnect(Knock.class);
            }

            @Override
            public void setUp(Room<Knock, NoMessages> room) {
                room.onJoin(member -> {
                    if (!member.connectMessage(Knock.class).password().equals("sesame")) {
                        throw new Refusal("that is not the password");
                    }
                });
            }
        }
    }

    record Knock(String password) {}

    record Track(int steps) {
        Track {
            if (steps < 1) {
                throw new IllegalArgumentException("a track has at least one step");
            }
        }
    }

    /** A room that does nothing. */
    abstract static class Silent implements RoomType<NoMessages, NoMessages> {
        private final Endpoint<NoMessages, NoMessages> endpoint;

        Silent(Endpoint<NoMessages, NoMessages> endpoint) {
            this.endpoint = endpoint;
        }

        static Endpoint<NoMessages, NoMessages> named(String name) {
            return Endpoint.of(name, NoMessages.class, NoMessages.class);
        }

        @Override
        public Endpoint<NoMessages, NoMessages> endpoint() {
            return endpoint;
        }

        @Override
        public void setUp(Room<NoMessages, NoMessages> room) {}
    }

    @Inject
    Scenario scenario;

    @Inject
    Vertx vertx;

    @Inject
    HttpServer http;

    @Test
    void anOperatorUsesTheConsoleOfAnApplicationAndFollowsItsLinks() throws Exception {
        String url = "http://127.0.0.1:" + http.getPort() + ROOT;
        try (RemoteMock mock = RemoteMock.startRemoteMock(vertx)) {
            assertThat(scenario.run(mock, URI.create(url + "/"), System.out)).isZero();
            scenario.keepFollowing(mock);
            // The crawl goes first, since a room that the others leave could close between its link and its visit.
            for (String tests : List.of("links", "console-application")) {
                ConsoleSuite.run(tests, Map.of("SERVER_URL", url, "BACKEND_TOKEN", BACKEND_TOKEN));
            }
        }
    }
}
