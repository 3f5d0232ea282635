package dev.statewire.bench;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Json;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.transport.Loop;
import dev.statewire.transport.websocket.WebSocketDialer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import redis.embedded.core.ExecutableProvider;

/** Three servers on one Redis, under load: each is replaced, then one is killed, and then one is paused. */
public final class FailoverBenchmark implements AutoCloseable {
    private static final int NODES = 3;
    private static final int CLIENTS_PER_ROOM = 10;
    private static final int SEND_EVERY_MS = 100;
    private static final long PAUSE_MS = 6_000;

    private final Path directory = Files.createTempDirectory(Path.of("target/bench"), "failover");
    private final int redisPort = ServerNode.freePort();
    private final Process redis;
    private final List<ServerNode> started = new ArrayList<>();

    /** Those that the load balancer sends clients to. */
    private final List<ServerNode> inService = new CopyOnWriteArrayList<>();

    private final AtomicInteger turn = new AtomicInteger();
    private final List<LedgerClient> clients = new ArrayList<>();
    private final long restMs;

    private FailoverBenchmark(long restMs) throws IOException {
        this.restMs = restMs;
        String binary = ExecutableProvider.newJarResourceProvider().get().toString();
        redis = new ProcessBuilder(
                        binary, "--bind", "127.0.0.1", "--port", "" + redisPort, "--save", "", "--appendonly", "yes")
                .directory(directory.toFile())
                .redirectOutput(directory.resolve("redis.log").toFile())
                .start();
    }

    public static void main(String... args) throws Exception {
        boolean small = List.of(args).contains("--small");
        Map<String, Long> result;
        try (FailoverBenchmark benchmark = new FailoverBenchmark(small ? 1_000 : 5_000)) {
            result = benchmark.run(small ? 6 : 30);
        }
        System.out.println(Json.mapper().writeValueAsString(result));
        System.exit(
                Stream.of("lost", "duplicated", "reordered", "splitBrain", "sessionsLost", "handoverRewinds")
                                .allMatch(name -> Objects.equals(result.get(name), 0L))
                        ? 0
                        : 1);
    }

    private Map<String, Long> run(int rooms) throws IOException, InterruptedException {
        for (int i = 0; i < NODES; i++) {
            startNode();
        }
        for (int i = 0; i < rooms * CLIENTS_PER_ROOM; i++) {
            clients.add(new LedgerClient(this::balance, "room" + i % rooms));
            clients.get(i).client.connect().join();
        }
        ScheduledExecutorService sender = Executors.newSingleThreadScheduledExecutor();
        List<ScheduledFuture<?>> sending = new ArrayList<>();
        clients.forEach(client -> sending.add(
                sender.scheduleAtFixedRate(client::send, sending.size() % SEND_EVERY_MS, SEND_EVERY_MS, MILLISECONDS)));
        outages();
        List<Long> handover = roll();
        long handoverRewinds = sum(client -> client.rewinds.get());
        List<Long> failover = kill();
        List<Long> pause = pause();
        sender.shutdown();
        sender.awaitTermination(1, SECONDS);

        Map<String, Long> result = new LinkedHashMap<>();
        clients.forEach(client ->
                new TreeMap<>(client.audit()).forEach((name, count) -> result.merge(name, (long) count, Long::sum)));
        result.put("splitBrain", splitBrain());
        result.put("handoverP99Ms", p99(handover));
        result.put("failoverP99Ms", p99(failover));
        result.put("pauseP99Ms", p99(pause));
        result.put("sessionsLost", sum(client -> client.sessionsLost.get()));
        result.put("handoverRewinds", handoverRewinds);
        result.put("rewinds", sum(client -> client.rewinds.get()));
        result.put("resumes", (long) handover.size() + failover.size() + pause.size());
        return result;
    }

    /** As a rolling update does: a new node is ready before an old one is told to stop. */
    private List<Long> roll() throws IOException, InterruptedException {
        List<Long> outages = new ArrayList<>();
        for (ServerNode old : List.copyOf(inService)) {
            startNode();
            inService.remove(old);
            Thread.sleep(restMs); // The overlay's preStop.
            old.signal("TERM");
            old.process.waitFor();
            outages.addAll(outages());
        }
        return outages;
    }

    /** The dead node stays in service until its clients are back, since nothing would have noticed it yet. */
    private List<Long> kill() throws IOException, InterruptedException {
        ServerNode victim = inService.get(0);
        victim.close();
        List<Long> outages = outages();
        inService.remove(victim);
        startNode();
        return outages;
    }

    private List<Long> pause() throws IOException, InterruptedException {
        ServerNode victim = inService.remove(0);
        victim.signal("STOP");
        Thread.sleep(PAUSE_MS);
        victim.signal("CONT");
        inService.add(victim);
        return outages();
    }

    /** Waits until every client is served again, and gives the outage of each that had one. */
    private List<Long> outages() throws InterruptedException {
        Thread.sleep(restMs);
        long sinceNs = System.nanoTime();
        Waiting.until(
                "every client to be served", () -> clients.stream().allMatch(client -> client.hasHeardSince(sinceNs)));
        return clients.stream()
                .flatMap(client -> client.takeOutageMs().stream())
                .toList();
    }

    private void startNode() throws IOException, InterruptedException {
        ServerNode node = new ServerNode(
                Map.of(),
                "-Dstatewire.cluster.redis-url=redis://127.0.0.1:" + redisPort,
                "-D" + LedgerRoom.TRACE + "=" + directory.resolve("trace"));
        started.add(node);
        node.awaitReady();
        inService.add(node);
    }

    /** Round robin with no memory of clients; like an Ingress, it tries one more node if the first refuses. */
    private CompletableFuture<Link> balance(Loop loop, Address address, @Nullable String token, LinkLimits limits) {
        List<ServerNode> nodes = List.copyOf(inService);
        int first = turn.getAndIncrement();
        return new WebSocketDialer(nodes.get(first % nodes.size()).url())
                .dial(loop, address, token, limits)
                .exceptionallyCompose(refused -> new WebSocketDialer(
                                nodes.get((first + 1) % nodes.size()).url())
                        .dial(loop, address, token, limits));
    }

    /** How often a run of a room began before an earlier run of it had last done something. */
    private long splitBrain() throws IOException {
        Map<String, Map<String, LongSummaryStatistics>> runs;
        try (Stream<String> lines = Files.lines(directory.resolve("trace"))) {
            runs = lines.map(line -> line.split(" ", 3))
                    .collect(Collectors.groupingBy(
                            words -> words[0],
                            Collectors.groupingBy(
                                    words -> words[1], Collectors.summarizingLong(words -> Long.parseLong(words[2])))));
        }
        return runs.values().stream()
                .mapToLong(room -> room.values().stream()
                        .filter(run -> room.values().stream()
                                .anyMatch(other -> other.getMin() < run.getMin() && run.getMin() <= other.getMax()))
                        .count())
                .sum();
    }

    private long sum(ToLongFunction<LedgerClient> value) {
        return clients.stream().mapToLong(value).sum();
    }

    private static long p99(List<Long> values) {
        if (values.isEmpty()) {
            throw new IllegalStateException("a fault reached no client");
        }
        return values.stream().sorted().toList().get((int) Math.ceil(values.size() * 0.99) - 1);
    }

    @Override
    public void close() {
        started.forEach(ServerNode::close);
        redis.destroyForcibly();
    }
}
