package dev.statewire.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Address;
import dev.statewire.room.Authenticator;
import dev.statewire.room.Identity;
import dev.statewire.room.Limits;
import dev.statewire.room.RoomServer;
import dev.statewire.session.Refusal;
import dev.statewire.session.SignedRelease;
import dev.statewire.store.LocalStore;
import dev.statewire.store.MemoryStorage;
import dev.statewire.testkit.Simulation;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.memory.MemoryTransport;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A server that saves the scripts' room, through its deploys and crashes. */
final class RealServer {
    /** Epochs follow the store's clock. With this one they are 1, 2 and so on. */
    private static final InstantSource STANDING = InstantSource.fixed(Instant.EPOCH);

    private static final Limits LIMITS = new Limits() {
        @Override
        public boolean endAtExpiry() {
            return true;
        }
    };

    /** Takes {@code ann}, and {@code ann until SECOND}. */
    private static final class Tokens implements Authenticator {
        private static final String EXPIRING = "ann until ";

        @Override
        public CompletionStage<Identity> authenticate(@Nullable String token) {
            return token != null && token.startsWith("ann")
                    ? CompletableFuture.completedFuture(Identity.of("ann"))
                    : CompletableFuture.failedFuture(new Refusal("wrong token"));
        }

        @Override
        public Optional<Instant> expiry(String token) {
            return token.startsWith(EXPIRING)
                    ? Optional.of(Instant.ofEpochSecond(Long.parseLong(token.substring(EXPIRING.length()))))
                    : Optional.empty();
        }
    }

    final ScriptedRoom room;
    private final Simulation sim;
    private Map<Address, MemoryStorage.Room> disk = new HashMap<>();
    private MemoryTransport transport;
    private RoomServer server;

    RealServer(Simulation sim, String endpoint) {
        this.sim = sim;
        room = new ScriptedRoom(endpoint);
        start();
    }

    private void start() {
        transport = new MemoryTransport();
        MemoryStorage storage = new MemoryStorage(disk, new AtomicReference<>(), () -> false);
        server = RoomServer.builder(new Tokens())
                .room(room)
                .limits(LIMITS)
                .transport(transport)
                .store(new LocalStore(storage, sim.loop(), sim.loop(), STANDING))
                .loops(sim::loop)
                .workers(sim.loop())
                .clock(sim::instant)
                .random(sim.random())
                .build()
                .start();
        sim.run(Duration.ZERO);
    }

    Link dial(String path) {
        LinkLimits limits = new LinkLimits(1 << 20, Duration.ofSeconds(15), ByteBudget.unlimited());
        return sim.await("a link", transport.dial(sim.loop(), Address.parse(path), null, limits));
    }

    /** Does a {@code room} step. After a crash the old server runs on, with a disk that nobody reads. */
    void act(JsonNode step) {
        switch (step.path("room").asText()) {
            case "release" ->
                server.publish(new SignedRelease(
                        step.get("version").asText(),
                        step.get("body").asText().getBytes(UTF_8),
                        Base64.getDecoder().decode(step.get("signature").asText())));
            case "deploy" -> {
                sim.await("the stop", server.stop());
                start();
            }
            case "crash" -> restartOn(new HashMap<>(disk));
            case "forget" -> restartOn(new HashMap<>());
            default -> {
                room.steps.add(step);
                server.rooms().forEach(running -> running.post(new ScriptedRoom.Cue()));
            }
        }
    }

    private void restartOn(Map<Address, MemoryStorage.Room> next) {
        transport.stop();
        disk = next;
        start();
    }
}
