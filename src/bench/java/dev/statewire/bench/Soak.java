package dev.statewire.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.client.Client;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Channel;
import dev.statewire.internal.Json;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.NettyLoop;
import dev.statewire.transport.websocket.WebSocketDialer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jose4j.lang.JoseException;

/** Joins, cuts, stalled readers, oversized messages, strangers and a greedy member, beside clients who must lose nothing. */
@SuppressWarnings("FutureReturnValueIgnored") // Outcomes are counted where they matter.
public final class Soak {
    private static final int STEADY_CLIENTS = 30;
    private static final int ROOMS = 3;
    private static final int STRANGERS_PER_STEP = 30;
    private static final long STEP_MS = 200;
    private static final int STEPS_PER_SAMPLE = 50;
    private static final LinkLimits LAX = new LinkLimits(4 << 20, ofMinutes(10), ByteBudget.unlimited());

    /** Every buffer is still tracked. A stack trace for each access to one would take both cores. */
    private static final String NO_ACCESS_RECORDS = "-Dio.netty.leakDetection.targetRecords=0";

    private record Sample(long heapBytes, long directBytes, long descriptors) {}

    private final ServerNode server;
    private final TokenSigner signer;
    private final CuttingProxy proxy;
    private final Intruders strangers;
    private final Hoarder hoarder;
    private final List<Client<SoakRoom.Up, SoakRoom.Beat>> steady = new ArrayList<>();
    private final Map<String, LongAdder> counts = new ConcurrentHashMap<>(Map.of("lost", new LongAdder()));
    private final List<Sample> samples = new ArrayList<>();

    private Soak(ServerNode server, TokenSigner signer) throws IOException {
        this.signer = signer;
        this.strangers = new Intruders(server.port);
        this.hoarder = new Hoarder(server.url(), signer, "room2", this::count);
        this.server = server;
        this.proxy = new CuttingProxy(server.port);
    }

    public static void main(String... args) throws IOException, InterruptedException, JoseException {
        long steps = (long) ((args.length > 0 ? Double.parseDouble(args[0]) : 15) * 60_000 / STEP_MS);
        boolean passed;
        TokenSigner signer = new TokenSigner();
        try (ServerNode server = new ServerNode(
                Map.of(),
                "-Xmx256m",
                "-Dio.netty.leakDetection.level=paranoid",
                NO_ACCESS_RECORDS,
                "-Dstatewire.auth.mode=jwt",
                "-Dmp.jwt.verify.publickey.location=" + signer.publicKey)) {
            passed = new Soak(server, signer).run(steps);
        }
        System.exit(passed ? 0 : 1);
    }

    private boolean run(long steps) throws IOException, InterruptedException {
        IntStream.range(0, STEADY_CLIENTS).forEach(this::addSteady);
        for (long step = 1; step <= steps; step++) {
            step(step);
            if (step % STEPS_PER_SAMPLE == 0) {
                sample();
            }
            Thread.sleep(STEP_MS);
        }
        steady.forEach(client -> expect(client.request(new SoakRoom.Count())
                        .answer()
                        .exceptionally(failure -> 0L)
                        .join()
                == steps + 1));
        return report();
    }

    private void addSteady(int number) {
        var client = Client.builder(SoakRoom.ENDPOINT, proxy.url())
                .token(signer.token("steady" + number))
                .room("room" + number % ROOMS)
                .build();
        AtomicLong last = new AtomicLong();
        client.on(SoakRoom.Beat.class, beat -> {
            long before = last.getAndSet(beat.tick());
            expect(before == 0 || beat.tick() == before + 1);
            count("broadcastsReceived");
        });
        client.onResume(() -> count("resumes"));
        client.onSessionLost(why -> {
            System.err.println("A steady client lost its session: " + why);
            expect(false);
        });
        client.connect().join();
        steady.add(client);
    }

    private void step(long step) throws IOException {
        strangers.step(STRANGERS_PER_STEP);
        hoarder.step(step);
        steady.forEach(client -> client.request(new SoakRoom.Count()).answer().whenComplete((counted, failure) -> {
            expect(failure == null && counted == step);
            count("requests");
        }));
        var visitor = Client.builder(SoakRoom.ENDPOINT, server.url())
                .token(signer.token("visitor" + step))
                .room(step % 2 == 0 ? "room0" : "visit" + step)
                .build();
        visitor.connect()
                .whenComplete((in, failure) -> expect(failure == null))
                .thenRun(() -> count("joins"))
                .thenRunAsync(visitor::close, CompletableFuture.delayedExecutor(1, SECONDS));
        if (step % 3 == 0) {
            proxy.cut();
        }
        if (step % 5 == 0) {
            misbehave("oversized", "room1", link -> link.send(Channel.ORDERED, new byte[2 << 20], 2 << 20, false));
        }
        if (step % 10 == 0) { // It sends pings, so that it stays, and reads nothing.
            misbehave("stalled", "room" + step / 10 % ROOMS, link -> link.setPaused(true));
        }
    }

    private void misbehave(String kind, String room, Consumer<Link> how) {
        Loop loop = NettyLoop.shared();
        byte[] hello =
                ("hello {\"wire\":1,\"token\":\"" + signer.token(kind + System.nanoTime()) + "\"}").getBytes(UTF_8);
        new WebSocketDialer(server.url())
                .dial(loop, new Address("soak", room), null, LAX)
                .thenAcceptAsync(
                        link -> {
                            link.send(Channel.ORDERED, hello, hello.length, true);
                            how.accept(link);
                            link.flush();
                            count(kind);
                            keepAlive(link, 15);
                        },
                        loop);
    }

    private static void keepAlive(Link link, int times) {
        byte[] ping = "ping 1".getBytes(UTF_8);
        link.loop().schedule(ofSeconds(5).toNanos(), () -> {
            if (times == 0) {
                link.close();
            } else {
                link.send(Channel.ORDERED, ping, ping.length, true);
                link.flush();
                keepAlive(link, times - 1);
            }
        });
    }

    private void expect(boolean right) {
        if (!right) {
            count("lost");
        }
    }

    private void count(String what) {
        counts.computeIfAbsent(what, first -> new LongAdder()).increment();
    }

    private void sample() throws IOException {
        JsonNode memory = server.obey(Map.of("command", "heap"));
        try (Stream<Path> open = Files.list(Path.of("/proc/" + server.process.pid() + "/fd"))) {
            samples.add(new Sample(
                    memory.path("bytes").asLong(), memory.path("directBytes").asLong(), open.count()));
        }
        System.err.println(samples.get(samples.size() - 1) + " " + new TreeMap<>(counts));
    }

    private boolean report() throws IOException {
        Map<String, Object> result = new TreeMap<>();
        counts.forEach((name, count) -> result.put(name, count.sum()));
        result.put("strangers", strangers.made());
        result.put("logLines", Files.readAllLines(server.log).size());
        result.put(
                "leaks",
                Files.readAllLines(server.log).stream()
                        .filter(line -> line.contains("LEAK"))
                        .count());
        List<Boolean> flat = List.of(
                isFlat("heapBytes", Sample::heapBytes, result),
                isFlat("directBytes", Sample::directBytes, result),
                isFlat("descriptors", Sample::descriptors, result));
        System.out.println(Json.mapper().writeValueAsString(result));
        return !flat.contains(false)
                && result.containsKey("hoarderValuesRefused")
                && Objects.equals(result.get("lost"), 0L)
                && Objects.equals(result.get("leaks"), 0L);
    }

    /** Whether the mean of the last third is within a tenth of that of the middle one. The first fills the buffers. */
    private boolean isFlat(String name, ToLongFunction<Sample> value, Map<String, Object> result) {
        int third = samples.size() / 3;
        long middle = (long) samples.subList(third, 2 * third).stream()
                .mapToLong(value)
                .average()
                .orElseThrow();
        long last = (long) samples.subList(2 * third, samples.size()).stream()
                .mapToLong(value)
                .average()
                .orElseThrow();
        result.put(name, List.of(middle, last));
        return last <= 1.1 * middle;
    }
}
