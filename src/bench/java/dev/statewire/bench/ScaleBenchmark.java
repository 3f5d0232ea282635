package dev.statewire.bench;

import dev.statewire.client.Client;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;

/** The server's CPU time for a unit of work, at the usual size and at ten times that. */
public final class ScaleBenchmark {
    private static final int BATCH = 50;
    private static final int ROUNDS = 10;

    /** Gives microseconds for each unit. */
    @FunctionalInterface
    private interface Workload {
        Map<String, Double> run(ScaleBenchmark on, int size) throws IOException, InterruptedException;
    }

    @FunctionalInterface
    private interface Work {
        void run() throws IOException, InterruptedException;
    }

    private final ServerNode server;
    private final List<Client<BenchRoom.Up, BenchRoom.Text>> clients = new ArrayList<>();

    private ScaleBenchmark(ServerNode server) {
        this.server = server;
    }

    public static void main(String... args) throws IOException, InterruptedException {
        System.out.println("| Server CPU, in microseconds | Usual | Ten times | Ratio |\n| --- | --- | --- | --- |");
        compare("entities", 1_000, ScaleBenchmark::entities);
        compare("members", 500, ScaleBenchmark::members);
        compare("rooms", 200, ScaleBenchmark::rooms);
        compare("connections", 1_500, ScaleBenchmark::connections);
        System.exit(0);
    }

    private static void compare(String what, int usual, Workload workload) throws IOException, InterruptedException {
        Map<String, Double> small = measure(what, usual, workload);
        Map<String, Double> large = measure(what, 10 * usual, workload);
        new TreeMap<>(small)
                .forEach((unit, cost) -> System.out.printf(
                        Locale.ROOT,
                        "| %,d %s: %s | %.1f | %.1f | %.2f |%n",
                        usual,
                        what,
                        unit,
                        cost,
                        large.get(unit),
                        Objects.requireNonNull(large.get(unit)) / cost));
    }

    private static Map<String, Double> measure(String what, int size, Workload workload)
            throws IOException, InterruptedException {
        try (ServerNode server = new ServerNode(Map.of("entities", what.equals("entities") ? size : 0))) {
            ScaleBenchmark on = new ScaleBenchmark(server);
            Map<String, Double> costs = workload.run(on, size);
            on.clients.forEach(Client::close);
            on.clients.forEach(client -> client.closed().join());
            return costs;
        }
    }

    private Map<String, Double> entities(int size) throws IOException, InterruptedException {
        join(10, i -> "room");
        return Map.of(
                "a move",
                warmCost(
                        200.0 * size / 10,
                        () -> server.obey(Map.of("command", "tick", "count", 200, "perSecond", 20))));
    }

    private Map<String, Double> members(int size) throws IOException, InterruptedException {
        double join = cost(size, () -> join(size, i -> "room"));
        return Map.of(
                "a join",
                join,
                "a delivery",
                warmCost(50.0 * size, () -> server.obey(Map.of("command", "broadcast", "count", 50, "perSecond", 5))));
    }

    private Map<String, Double> rooms(int size) throws IOException, InterruptedException {
        double create = cost(size, () -> join(size, i -> "room" + i));
        return Map.of("a new room", create, "a request and its commit", warmCost((double) ROUNDS * size, () -> {
            for (int round = 0; round < ROUNDS; round++) {
                clients.forEach(client -> client.request(new BenchRoom.Echo("x")));
                Thread.sleep(1_000);
            }
        }));
    }

    private Map<String, Double> connections(int size) throws IOException, InterruptedException {
        double join = cost(size, () -> join(size, i -> "room" + i / 100));
        return Map.of("a join", join, "a silent second", warmCost(10.0 * size, () -> Thread.sleep(10_000)));
    }

    private void join(int count, IntFunction<String> room) {
        for (int from = 0; from < count; from += BATCH) {
            for (int i = from; i < Math.min(count, from + BATCH); i++) {
                clients.add(Client.builder(BenchRoom.ENDPOINT, server.url())
                        .room(room.apply(i))
                        .executor(Runnable::run)
                        .build());
            }
            clients.subList(from, clients.size()).stream()
                    .map(Client::connect)
                    .toList()
                    .forEach(CompletableFuture::join);
        }
    }

    private double warmCost(double units, Work work) throws IOException, InterruptedException {
        work.run();
        return cost(units, work);
    }

    private double cost(double units, Work work) throws IOException, InterruptedException {
        long before = server.cpuMicros();
        work.run();
        return (server.cpuMicros() - before) / units;
    }
}
