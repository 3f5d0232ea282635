package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.statewire.Game.Down;
import dev.statewire.Game.Up;
import dev.statewire.LogLines;
import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Channel;
import dev.statewire.session.Refusal;
import dev.statewire.testkit.Simulation;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.memory.MemoryTransport;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** A token is an identity and the second at which it expires. */
class TokenExpiryTest {
    private final Simulation sim = new Simulation(1);
    private final List<String> events = new ArrayList<>();
    private boolean providerDown;

    private final Authenticator authenticator = new Authenticator() {
        @Override
        public CompletionStage<Identity> authenticate(String token) {
            return providerDown
                    ? failedFuture(new IOException("it is down"))
                    : expiry(token).orElseThrow().isAfter(sim.instant())
                            ? completedFuture(Identity.of(token.split(" ", -1)[0]))
                            : failedFuture(new Refusal("it has expired"));
        }

        @Override
        public Optional<Instant> expiry(String token) {
            return Optional.of(Instant.ofEpochSecond(Long.parseLong(token.split(" ", -1)[1])));
        }
    };

    private void serve(boolean endAtExpiry) {
        Limits limits = new Limits() {
            @Override
            public boolean endAtExpiry() {
                return endAtExpiry;
            }
        };
        sim.server(authenticator, limits, RoomType.of(GAME, room -> {
            room.onPresence((member, connected) -> events.add(connected ? "back" : "away"));
            room.onLeave((member, why) -> events.add(why.toString()));
        }));
    }

    private String token(String id) {
        return id + " " + sim.instant().plusSeconds(600).getEpochSecond();
    }

    private Client<Up, Down> join(Supplier<String> tokens) {
        return sim.connect(sim.client(GAME).room("r").token(tokens));
    }

    @Test
    void aSessionEndsWithItsTokenOnlyIfThatIsSet() {
        serve(false);
        String token = token("ann");
        join(() -> token);
        sim.run(ofHours(1));

        assertThat(events).isEmpty();
    }

    @Test
    void aSessionEndsAsItsTokenExpires() {
        serve(true);
        String token = token("ann");
        Client<Up, Down> ann = join(() -> token);

        sim.run(ofSeconds(598));
        assertThat(events).isEmpty();
        sim.run(ofSeconds(3));
        assertThat(events).containsExactly("unauthorized: the token has expired");
        assertThat(ann.state()).isEqualTo(State.CLOSED);
    }

    @Test
    void aSupplierThatKeepsEachTokenUntilItsLastSecondsKeepsTheLink() {
        serve(true);
        AtomicReference<String> kept = new AtomicReference<>(token("ann"));
        join(() -> kept.updateAndGet(old ->
                authenticator.expiry(old).orElseThrow().isBefore(sim.instant().plusSeconds(5)) ? token("ann") : old));
        sim.run(ofHours(2));

        assertThat(events).isEmpty();
    }

    @Test
    void aRenewalThatCannotBeCheckedIsAskedForAgain() {
        serve(true);
        try (LogLines log = new LogLines()) {
            join(() -> token("ann"));
            providerDown = true;
            sim.run(ofSeconds(590));
            providerDown = false;
            sim.run(ofMinutes(5));

            assertThat(events).isEmpty();
            assertThat(log.lines).isNotEmpty().allMatch(line -> line.contains("it is down"));
        }
    }

    @Test
    void anotherIdentitysTokenRenewsNothing() {
        serve(true);
        AtomicReference<String> who = new AtomicReference<>("ann");
        join(() -> token(who.getAndSet("bob")));
        sim.run(ofSeconds(601));

        assertThat(events).singleElement().asString().contains("has expired", "another identity");
    }

    @Test
    void aClientThatCannotRenewIsMadeToResumeInTime() {
        MemoryTransport transport = new MemoryTransport();
        Limits limits = new Limits() {
            @Override
            public boolean endAtExpiry() {
                return true;
            }
        };
        RoomServer.builder(authenticator)
                .limits(limits)
                .room(RoomType.of(GAME, room -> {}))
                .transport(transport)
                .loops(sim::loop)
                .clock(sim::instant)
                .build()
                .start();
        List<String> frames = new ArrayList<>();
        Link link = sim.await(
                "a link",
                transport.dial(
                        sim.loop(),
                        new Address("game", "r"),
                        null,
                        new LinkLimits(1 << 16, ofHours(1), ByteBudget.unlimited())));
        link.listen(new Link.Listener() {
            @Override
            public void onMessage(int channel, byte[] payload, boolean text) {
                frames.add(new String(payload, UTF_8));
            }

            @Override
            public void onClosed(String reason) {}
        });
        byte[] hello = ("hello {\"wire\":1,\"token\":\"" + token("ann") + "\"}").getBytes(UTF_8);
        link.send(Channel.ORDERED, hello, hello.length, true);

        sim.run(ofSeconds(588));
        assertThat(frames).singleElement().asString().startsWith("welcome");
        sim.run(ofSeconds(3));
        assertThat(frames).last().asString().contains("about to expire", "\"next\":\"resume\"");
    }
}
