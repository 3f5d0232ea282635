package dev.statewire.bench;

import dev.statewire.client.Client;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.endpoint.Request;
import dev.statewire.world.Entity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** What sleeping rooms cost their server: its start-up and its heap with many boards of {@code shared}, and with none. */
public final class SleepBenchmark {
    private static final int AT_ONCE = 100;
    private static final int TURNS = 5;

    record Create(Map<String, Integer> components, boolean stays) implements Request<Entity> {}

    record Owned(String owner, boolean stays) {}

    private static final Endpoint<Create, NoMessages> SHARED =
            Endpoint.of("shared", Create.class, NoMessages.class).withComponents(Owned.class);

    private SleepBenchmark() {}

    public static void main(String... args) throws IOException, InterruptedException {
        int rooms = args.length > 0 ? Integer.parseInt(args[0]) : 100_000;
        Path few = Files.createTempDirectory(Path.of("target/bench"), "asleep");
        Path many = Files.createTempDirectory(Path.of("target/bench"), "asleep");
        fill(few, 0);
        fill(many, rooms);
        System.out.printf(
                Locale.ROOT, "rooms.db has %.1f MiB%n", Files.size(many.resolve("rooms/rooms.db")) / 1048576.0);
        for (int turn = 0; turn < TURNS; turn++) {
            measure(few, 0, turn);
            measure(many, rooms, turn);
        }
        System.exit(0);
    }

    /** The serial collector would otherwise count dead objects that it has left in place. */
    private static ServerNode start(Path data) throws IOException {
        return new ServerNode(
                Map.of("data", data.toString()),
                "-Dstatewire.shared.enabled=true",
                "-XX:MarkSweepAlwaysCompactCount=1");
    }

    /** Each board is made by a client of its own, who leaves one entity in it. */
    private static void fill(Path data, int rooms) throws IOException, InterruptedException {
        try (ServerNode server = start(data)) {
            for (int first = 0; first < rooms; first += AT_ONCE) {
                IntStream.range(first, Math.min(rooms, first + AT_ONCE))
                        .mapToObj(number -> visit(Client.builder(SHARED, server.url())
                                .room("board" + number)
                                .build()))
                        .toList()
                        .forEach(CompletableFuture::join);
            }
            Thread.sleep(5_000);
            System.out.printf(
                    Locale.ROOT, "%,d rooms have fallen asleep; the heap is %.1f MiB%n", rooms, heapMiB(server));
        }
    }

    private static CompletableFuture<?> visit(Client<Create, NoMessages> client) {
        return client.connect()
                .thenCompose(joined ->
                        client.request(new Create(Map.of("n", 1), true)).answer())
                .thenCompose(made -> {
                    client.close();
                    return client.closed();
                });
    }

    /** A board that was made is then woken, so that the figures cannot come from having lost them. */
    private static void measure(Path data, int rooms, int turn) throws IOException, InterruptedException {
        long startNs = System.nanoTime();
        try (ServerNode server = start(data)) {
            long startMs = (System.nanoTime() - startNs) / 1_000_000;
            Thread.sleep(2_000);
            System.out.printf(
                    Locale.ROOT,
                    "%,7d asleep: started in %d ms, with a heap of %.1f MiB%n",
                    rooms,
                    startMs,
                    heapMiB(server));
            if (rooms > 0) {
                wake(server, "board" + turn * (rooms / TURNS));
            }
        }
    }

    private static void wake(ServerNode server, String room) {
        try (Client<Create, NoMessages> client =
                Client.builder(SHARED, server.url()).room(room).create(false).build()) {
            CompletableFuture<Object> found = new CompletableFuture<>();
            client.world().onChange(Owned.class, (entity, owned, before) -> found.complete(owned));
            client.connect()
                    .thenCompose(joined -> found)
                    .orTimeout(10, TimeUnit.SECONDS)
                    .join();
        }
    }

    private static double heapMiB(ServerNode server) throws IOException {
        return server.obey(Map.of("command", "heap")).path("bytes").asLong() / 1048576.0;
    }
}
