package dev.statewire.demo;

import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.statewire.client.Client;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.endpoint.Request;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Bots that send requests to a room at a steady rate. Latency counts from when each was due, so a stall is not hidden. */
@Command(
        name = "load",
        description = "Run bots against a room, and report rates and latencies.",
        mixinStandardHelpOptions = true)
public final class LoadCommand implements Runnable {
    private static final int JOINS_AT_ONCE = 50;
    private static final long MAX_REQUESTS = 50_000_000;
    private static final long SECOND_NS = 1_000_000_000;

    /** Any message at all. A room acknowledges one that is not a request, once it has handled it. */
    record Any(@JsonValue JsonNode body) implements Request<JsonNode> {}

    @Mixin
    ServerOptions server = new ServerOptions();

    @Option(names = "--bots", description = "Default: ${DEFAULT-VALUE}")
    int bots = 100;

    @Option(names = "--rate", description = "Requests a second from each. Default: ${DEFAULT-VALUE}")
    int rate = 10;

    @Option(names = "--seconds", description = "Default: ${DEFAULT-VALUE}")
    int seconds = 10;

    @Option(names = "--endpoint", description = "Default: ${DEFAULT-VALUE}")
    String endpoint = "ping";

    @Option(names = "--endpoint-version", description = "Default: ${DEFAULT-VALUE}")
    int version = 1;

    @Option(names = "--type", description = "What to send. Default: ${DEFAULT-VALUE}")
    String type = "Ping";

    @Option(names = "--body", description = "Its fields. Default: ${DEFAULT-VALUE}")
    String body = "{}";

    @Option(names = "--connect", description = "The connect message's fields. Default: ${DEFAULT-VALUE}")
    String connect = "{}";

    private final LongAdder pushed = new LongAdder();
    private final LongAdder answered = new LongAdder();
    private final Map<String, LongAdder> failures = new ConcurrentHashMap<>();

    @Override
    public void run() {
        long total = (long) Math.multiplyExact(bots, rate) * seconds;
        if (bots < 1 || rate < 1 || seconds < 1 || total > MAX_REQUESTS) {
            throw new IllegalArgumentException(
                    "--bots, --rate and --seconds must be positive, and make at most " + MAX_REQUESTS + " requests");
        }
        Any request = json("--body", body);
        List<Client<Any, NoMessages>> clients = join();
        long[] latenciesNs = new long[(int) total];
        Semaphore ended = new Semaphore(0);
        long startNs = System.nanoTime();
        for (int i = 0; i < total; i++) {
            int number = i;
            long dueNs = startNs + i * SECOND_NS / ((long) bots * rate);
            while (System.nanoTime() < dueNs) {
                LockSupport.parkNanos(dueNs - System.nanoTime());
            }
            var unused = clients.get(i % bots).request(request).answer().whenComplete((answer, failure) -> {
                latenciesNs[number] = failure == null ? System.nanoTime() - dueNs : 0;
                (failure == null
                                ? answered
                                : failures.computeIfAbsent(
                                        String.valueOf(failure.getMessage()), first -> new LongAdder()))
                        .increment();
                ended.release();
            });
            if ((i + 1) % (bots * rate) == 0) {
                System.err.printf("%d/%d s: %d answered%n", (i + 1) / (bots * rate), seconds, answered.sum());
            }
        }
        ended.acquireUninterruptibly((int) total);
        report(latenciesNs, (System.nanoTime() - startNs) / 1e9);
        clients.forEach(Client::close);
        clients.forEach(client -> client.closed().join());
    }

    private List<Client<Any, NoMessages>> join() {
        Endpoint<Any, NoMessages> any = Endpoint.of(endpoint, Any.class, NoMessages.class)
                .withVersion(version)
                .withName(Any.class, type)
                .withConnect(Any.class);
        Any hello = json("--connect", connect);
        List<Client<Any, NoMessages>> clients = new ArrayList<>();
        while (clients.size() < bots) {
            List<Client<Any, NoMessages>> next = Stream.generate(() -> server.client(any)
                            .connectMessage(hello)
                            .executor(Runnable::run)
                            .build())
                    .limit(Math.min(JOINS_AT_ONCE, bots - clients.size()))
                    .toList();
            next.forEach(client -> client.onUndecodable(message -> pushed.increment()));
            next.stream().map(Client::connect).toList().forEach(CompletableFuture::join);
            clients.addAll(next);
        }
        System.err.println(bots + " bots have joined");
        return clients;
    }

    private static Any json(String option, String text) {
        try {
            return new Any(new ObjectMapper().readTree(text));
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException(option + " is not JSON: " + e.getOriginalMessage());
        }
    }

    private void report(long[] latenciesNs, double elapsed) {
        long[] sorted = Arrays.stream(latenciesNs).filter(ns -> ns > 0).sorted().toArray();
        System.out.printf(
                Locale.ROOT,
                "%d of %d answered in %.1f s: %.0f a second, and %.0f other messages a second%n",
                sorted.length,
                latenciesNs.length,
                elapsed,
                sorted.length / elapsed,
                pushed.sum() / elapsed);
        failures.forEach((why, count) -> System.out.println(count + " failed: " + why.replaceAll("\\p{Cc}", "?")));
        if (sorted.length == 0) {
            throw new IllegalStateException("no request was answered");
        }
        IntFunction<Double> ms = permille -> sorted[(int) ((sorted.length - 1L) * permille / 1000)] / 1e6;
        System.out.printf(
                Locale.ROOT,
                "latency in ms: p50 %.2f, p90 %.2f, p99 %.2f, max %.2f%n",
                ms.apply(500),
                ms.apply(900),
                ms.apply(990),
                ms.apply(1000));
    }
}
