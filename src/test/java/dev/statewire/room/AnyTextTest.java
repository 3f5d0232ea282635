package dev.statewire.room;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.client.Client;
import dev.statewire.endpoint.Codec;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.internal.Json;
import dev.statewire.testkit.Flow;
import dev.statewire.testkit.Simulation;
import dev.statewire.transport.memory.MemoryTransport;
import dev.statewire.world.Audience;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Made-up texts on each way from a client into a checkpoint and a replica. */
class AnyTextTest {
    record Say(String text, Map<String, String> byKey, JsonNode any) {
        Say(String text) {
            this(text, Map.of(text, text), Json.mapper().createObjectNode().put(text, text));
        }
    }

    record Heard(List<Say> all) {}

    private static final Endpoint<Say, Say> CHAT =
            Endpoint.of("chat", Say.class, Say.class).withConnect(Say.class).withComponents(Say.class);

    @TempDir
    Path directory;

    private static RoomType<Say, Say> chat(Endpoint<Say, Say> endpoint) {
        return RoomType.of(endpoint, room -> {
            List<Say> heard =
                    room.state(Heard.class, () -> new Heard(new ArrayList<>())).all();
            room.onJoin(member -> heard.add(member.connectMessage(Say.class)));
            room.on(Say.class, (from, say) -> {
                heard.add(say);
                room.world().spawn(Audience.only(from.id()), say);
            });
            room.onPresence((member, back) -> {
                if (back) {
                    heard.forEach(member::send);
                }
            });
        });
    }

    @Test
    void everyTextComesBackAsItWasSent() {
        Simulation.check(40, sim -> {
            Shapes texts = new Shapes(sim.random());
            List<Say> said = Stream.generate(texts::text).limit(6).map(Say::new).toList();
            RoomServer server = sim.savingServer(chat(CHAT));
            Client<Say, Say> client = sim.connect(sim.client(CHAT).room("r").connectMessage(said.get(0)));
            List<Say> echoed = new ArrayList<>();
            client.on(Say.class, echoed::add);
            said.subList(1, 6).forEach(client::send);
            sim.run(ofSeconds(1));

            sim.await("the stop", server.stop());
            sim.savingServer(chat(CHAT));
            sim.run(ofSeconds(2));

            assertThat(echoed).isEqualTo(said);
            assertThat(client.world().with(Say.class))
                    .extracting(entity -> entity.get(Say.class))
                    .isEqualTo(said.subList(1, 6));
        });
    }

    @Test
    void cborSendsHalfOfAPairAsTheReplacementCharacter() throws IOException {
        byte[] bytes = Codec.cbor().encode(new Say("a\ud83d"), Say.class);

        assertThat(Codec.cbor().decode(bytes, 0, bytes.length, Say.class)).isEqualTo(new Say("a\ufffd"));
    }

    @Test
    void anIdentityAndAKeyWithHalfOfAPairAreSaved() {
        String half = "ann \udc00";
        MemoryTransport memory = new MemoryTransport();
        RoomServer server = RoomServer.builder(
                        token -> CompletableFuture.completedFuture(new Identity(half, half, List.of("*"))))
                .room(chat(CHAT))
                .transport(memory)
                .saveIn(directory, Duration.ofDays(1))
                .build()
                .start();
        try (Flow flow = new Flow(memory, memory)) {
            flow.scriptedClient(CHAT, "r")
                    .send("hello {\"wire\":1,\"key\":\"0123456789abcdef\\ud83d\",\"connect\":{}}")
                    .expect("welcome *");

            flow.await("the stop", server.stop());
            server.start();

            RoomHandle room = flow.await("the room", server.open(CHAT, "r")).orElseThrow();
            assertThat(flow.await("the kick", room.kick(half, ""))).isTrue();
            flow.await("the stop", server.stop());
        }
    }
}
