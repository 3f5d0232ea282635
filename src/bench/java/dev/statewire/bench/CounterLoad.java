package dev.statewire.bench;

import dev.statewire.client.Client;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.transport.websocket.WebSocketDialer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/** {@link CounterClient}s on one selector, which the calling thread runs. */
final class CounterLoad implements AutoCloseable {
    private static final long JOIN_PATIENCE_NS = Duration.ofMinutes(1).toNanos();
    private static final long SELECT_MS = 100;

    /** The clients and the entities are those of each room. */
    record Shape(Endpoint<CounterRoom.Up, NoMessages> endpoint, int rooms, int clients, int entities) {}

    private final Shape shape;
    private final Selector selector = Selector.open();
    private final List<CounterClient> clients = new ArrayList<>();
    private LongStream.Builder latenciesNs = LongStream.builder();

    /** Returns when every client has had an answer. The rooms are numbered from {@code firstRoom}. */
    CounterLoad(ServerNode server, Shape shape, int firstRoom) throws IOException {
        this.shape = shape;
        int size = shape.entities() / shape.clients();
        for (int i = 0; i < shape.rooms() * shape.clients(); i++) {
            String room = CounterRoom.name(shape.entities(), firstRoom + i / shape.clients());
            LeanSocket socket =
                    new LeanSocket(server.port, "/ws/" + shape.endpoint().name() + "/" + room);
            CounterClient client = new CounterClient(
                    socket, new CounterClient.Share(room, i % shape.clients() * size, size), ns -> latenciesNs.add(ns));
            socket.register(selector, client);
            clients.add(client);
        }
        long startNs = System.nanoTime();
        while (clients.stream().anyMatch(client -> client.answered() == 0)) {
            if (System.nanoTime() - startNs > JOIN_PATIENCE_NS) {
                throw new IOException("waited a minute for each client's first answer");
            }
            selector.select(CounterLoad::read, SELECT_MS);
        }
    }

    /** Gives the latency of each answer in that time. Throws if a client was left out, which they would not show. */
    LongStream run(Duration time) throws IOException {
        latenciesNs = LongStream.builder();
        int[] answered = clients.stream().mapToInt(CounterClient::answered).toArray();
        int[] states = clients.stream().mapToInt(CounterClient::states).toArray();
        for (long startNs = System.nanoTime(); System.nanoTime() - startNs < time.toNanos(); ) {
            selector.select(CounterLoad::read, SELECT_MS);
        }
        for (int i = 0; i < clients.size(); i++) {
            CounterClient client = clients.get(i);
            if (client.answered() == answered[i]) {
                throw new IOException("no answer came for " + client.share);
            } else if (shape.endpoint().equals(CounterRoom.FOLLOWED) && client.states() == states[i]) {
                throw new IOException("no state came for " + client.share);
            }
        }
        return latenciesNs.build();
    }

    private static void read(SelectionKey key) {
        try {
            ((CounterClient) key.attachment()).read();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** How many answered changes this server lacks, as a new client of each room finds it. */
    long missingFrom(ServerNode server) {
        Map<String, List<Integer>> counts = new HashMap<>();
        return clients.stream()
                .mapToLong(client ->
                        client.missingFrom(counts.computeIfAbsent(client.share.room(), room -> report(server, room))))
                .sum();
    }

    private List<Integer> report(ServerNode server, String room) {
        try (Client<CounterRoom.Up, NoMessages> client = Client.builder(
                        shape.endpoint(), new WebSocketDialer(server.url()))
                .room(room)
                .build()) {
            client.connect().join();
            return client.request(new CounterRoom.Report()).answer().join();
        }
    }

    @Override
    public void close() throws IOException {
        for (SelectionKey key : selector.keys()) {
            key.channel().close();
        }
        selector.close();
    }
}
