package dev.statewire.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Channel;
import dev.statewire.room.Authenticator;
import dev.statewire.room.RoomServer;
import dev.statewire.session.SignedRelease;
import dev.statewire.session.internal.FrameReader;
import dev.statewire.session.internal.Malformed;
import dev.statewire.store.LocalStore;
import dev.statewire.store.SqliteStorage;
import dev.statewire.testkit.Simulation;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.memory.MemoryTransport;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/**
 * Plays the client's side of a recorded conversation to a real server, and writes down what is said. A line is
 * {@code > FRAME} from the client, {@code < FRAME} from the server, {@code cut}, {@code release} or {@code wait SECONDS}.
 * A counted body stands behind its line in base64.
 */
final class Conversation implements Link.Listener {
    private final Simulation sim = new Simulation(1);
    private final MemoryTransport transport = new MemoryTransport();
    private final List<String> said = new ArrayList<>();
    private final RoomServer server;
    private Link link;

    Conversation(boolean replicated, Path directory) {
        RoomServer.Builder builder = RoomServer.builder(Authenticator.none())
                .room(Sample.type(replicated))
                .transport(transport)
                .loops(sim::loop)
                .random(() -> 0); // So that ids and secrets are the same in every release.
        if (directory != null) {
            builder.store(new LocalStore(
                    new SqliteStorage(directory, Duration.ofDays(1)), sim.loop(), sim.loop(), sim::instant));
        }
        server = builder.build().start();
        sim.run(Duration.ZERO);
    }

    List<String> play(List<String> recorded) {
        for (String line : recorded) {
            if (!line.startsWith("<")) {
                said.add(line);
                obey(line);
                sim.run(ofMillis(100));
            }
        }
        return List.copyOf(said);
    }

    void stop() {
        sim.await("the stop", server.stop());
    }

    private void obey(String line) {
        if (line.startsWith("> hello")) {
            LinkLimits limits = new LinkLimits(1 << 20, ofSeconds(15), ByteBudget.unlimited());
            link = sim.await("a link", transport.dial(sim.loop(), new Address("sample", "r"), null, limits));
            link.listen(this);
        }
        if (line.startsWith("> ")) {
            byte[] frame = line.substring(2).getBytes(UTF_8);
            link.send(Channel.ORDERED, frame, frame.length, true);
        } else if (line.equals("cut")) {
            link.close();
        } else if (line.equals("release")) {
            server.publish(new SignedRelease("1.2", "{\"version\":\"1.2\"}".getBytes(UTF_8), new byte[] {1, 2, 3}));
        } else {
            sim.run(ofSeconds(Long.parseLong(line.substring("wait ".length()))));
        }
    }

    @Override
    public void onMessage(int channel, byte[] payload, boolean text) {
        try {
            for (FrameReader frames = new FrameReader(payload); frames.next(); ) {
                String frame = frames.text();
                said.add("< "
                        + (frame.startsWith("#")
                                ? frame.substring(0, frame.indexOf('\n')) + " "
                                        + Base64.getEncoder().encodeToString(frames.body())
                                : frame));
            }
        } catch (Malformed e) {
            throw new AssertionError(e);
        }
    }

    @Override
    public void onClosed(String reason) {
        said.add("< (closed)");
    }
}
