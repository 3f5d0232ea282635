package dev.statewire.client;

import static java.time.Duration.ZERO;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.internal.Json;
import dev.statewire.room.RoomType;
import dev.statewire.session.Call;
import dev.statewire.testkit.Network;
import dev.statewire.testkit.Simulation;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** When a client gives up on a link or an attempt. The scripts are the JavaScript client's too. */
@SuppressWarnings("FutureReturnValueIgnored") // The client's state says how connecting has gone.
class LivenessTest {
    sealed interface Up {}

    record Say(String padding) implements Up {}

    record Move(String padding) implements Up {}

    record Ask(String padding) implements Up, Request<Integer> {}

    record Said(String padding) {}

    private static final Endpoint<Up, Said> CHAT =
            Endpoint.of("chat", Up.class, Said.class).withChannel(Channel.UNRELIABLE, Move.class);
    private static final String WELCOME = """
            welcome {"id":"ann","room":"r","secret":"s","epoch":1,"received":{},"maxMessageBytes":4194304,\
            "resumeMs":60000,"idleMs":60000}""";
    private static final double TOLERANCE_MS = 15;

    private final Simulation sim = new Simulation(1);
    private final ScriptedLine line = new ScriptedLine(sim.loop());

    @TestFactory
    List<DynamicTest> scriptsGiveExactlyTheirEvents() throws IOException {
        List<DynamicTest> tests = new ArrayList<>();
        try (InputStream in = LivenessTest.class.getResourceAsStream("/client-timing/liveness.json")) {
            for (JsonNode script : Json.mapper().readTree(in)) {
                tests.add(dynamicTest(script.required("name").asText(), () -> new LivenessTest().run(script)));
            }
        }
        return tests;
    }

    @Test
    void aClientThatHasStoppedReadingKeepsItsLinkAndProbesOnceItReadsAgain() {
        Client<Up, Said> client = join(builder().polled().bufferBytes(1000), ZERO);
        client.send(new Say(""));
        line.say("msg 1 Said {\"padding\":\"" + " ".repeat(2000) + "\"}");
        sim.run(ofSeconds(100));
        assertThat(events()).isEmpty();

        client.poll();
        sim.run(ofMillis(3500));
        assertThat(events()).containsExactly("ping", "drop", "dial");
    }

    @Test
    void aLongMessageThatIsStillArrivingIsASignOfLife() {
        join(builder(), ZERO).request(new Ask(""), Duration.ofDays(1));
        for (int part = 0; part < 200; part++) {
            sim.run(ofMillis(700));
            line.heardNs = sim.loop().nowNs();
        }
        assertThat(events()).isEmpty();

        sim.run(ofMillis(3500));
        assertThat(events()).containsExactly("ping", "drop", "dial");
    }

    @Test
    void aLinkThatIsTooFullForThePingIsDroppedAllTheSame() {
        Client<Up, Said> client = join(builder(), ZERO);
        line.writable = false;
        client.send(new Say(""));
        sim.run(ofMillis(3500));
        assertThat(events()).containsExactly("drop", "dial");
    }

    @Test
    void theTimeToOpenLeavesOutTheWaitForAToken() {
        Duration slow = ofSeconds(3);
        join(builder().executor(task -> sim.after(slow, task)), slow);
        line.cut();
        sim.run(slow.plusMillis(790));
        assertThat(events()).containsExactly("drop", "dial");
        sim.run(ofMillis(20));
        assertThat(events()).containsExactly("drop", "dial", "drop");
    }

    @Test
    void attemptsThatAreCutShortNeitherAddToTheBackoffNorComeFasterThanIt() {
        join(builder().reconnect(ofSeconds(2), ofSeconds(60)), ZERO);
        line.cut();
        sim.run(ofSeconds(18));
        List<ScriptedLine.Event> dials = line.events.stream()
                .filter(event -> event.what().equals("dial"))
                .toList();
        for (int i = 1; i < 5; i++) {
            assertThat(Duration.ofNanos(dials.get(i).atNs() - dials.get(i - 1).atNs()))
                    .isBetween(ofSeconds(2), ofSeconds(4));
        }
    }

    @Test
    void overUdpAClientIsAnsweredSoonAfterASilenceThatNobodyAnnounced() {
        sim.server(RoomType.of(CHAT, room -> room.answer(Ask.class, (member, ask) -> 7)));
        Network network = sim.network().latency(ofMillis(30));
        Client<Up, Said> client = sim.connect(sim.udpClient(CHAT, network));
        network.outage(ofSeconds(6));
        Call<Integer> call = client.request(new Ask(""));
        sim.run(ofMillis(3100));
        assertThat(client.state()).isEqualTo(State.RECONNECTING);
        sim.run(ofMillis(4900));
        assertThat(call.answer()).isCompletedWithValue(7);
    }

    private Client.Builder<Up, Said> builder() {
        return Client.builder(CHAT, line)
                .loop(sim.loop())
                .executor(sim.loop())
                .random(sim.random())
                .reconnect(ofMillis(1), ofMillis(1))
                .idleTimeout(ofSeconds(10));
    }

    private Client<Up, Said> join(Client.Builder<Up, Said> builder, Duration toOpen) {
        Client<Up, Said> client = builder.build();
        client.connect();
        sim.run(toOpen);
        line.open();
        sim.run(ZERO);
        line.say(WELCOME);
        sim.run(ZERO);
        assertThat(client.state()).isEqualTo(State.CONNECTED);
        line.events.clear();
        return client;
    }

    private List<String> events() {
        return line.events.stream().map(ScriptedLine.Event::what).toList();
    }

    private void run(JsonNode script) {
        Duration start = ofMillis(script.path("firstOpenMs").asLong());
        Client<Up, Said> client = join(builder(), start);
        for (JsonNode step : script.required("steps")) {
            for (int done = 0; done < step.path("times").asInt(1); done++) {
                long atMs = step.required("at").asLong()
                        + done * step.path("everyMs").asLong();
                sim.run(start.plusMillis(atMs).minus(sim.now()));
                play(client, step);
                sim.run(ZERO);
            }
        }
        sim.run(start.plusMillis(script.required("until").asLong()).minus(sim.now()));

        JsonNode wanted = script.required("events");
        assertThat(line.events).hasSize(wanted.size());
        for (int i = 0; i < wanted.size(); i++) {
            ScriptedLine.Event event = line.events.get(i);
            assertThat(event.what()).isEqualTo(wanted.get(i).get(1).asText());
            assertThat((event.atNs() - start.toNanos()) / 1e6)
                    .isCloseTo(wanted.get(i).get(0).asDouble(), within(TOLERANCE_MS));
        }
    }

    private void play(Client<Up, Said> client, JsonNode step) {
        String padding = " ".repeat(step.path("bytes").asInt());
        switch (step.required("do").asText()) {
            case "send" -> client.send(new Say(padding));
            case "lossy" -> client.send(new Move(padding));
            case "request" -> client.request(new Ask(padding));
            case "say" -> line.say(step.required("frame").asText());
            case "cut" -> line.cut();
            case "open" -> line.open();
            case "welcome" -> line.say(WELCOME);
            default -> throw new IllegalArgumentException("unknown step " + step);
        }
    }
}
