package dev.statewire.server;

import dev.statewire.client.Client;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.room.Authenticator;
import dev.statewire.room.Room;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.store.LocalStore;
import dev.statewire.store.MemoryStorage;
import dev.statewire.transport.internal.VirtualLoop;
import dev.statewire.transport.memory.MemoryTransport;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/**
 * Hands a room over in memory, from one server to the next on a virtual clock. A new node is the least loaded, and so gets the
 * rooms of the next that stops; without this their clients would wait while it loads and links that code.
 */
final class WarmUp {
    record Step(int number) implements Request<Integer> {}

    record Mark(int number, float share, String name) {}

    record Steps(Map<String, List<Integer>> byMember) {}

    private static final Endpoint<Step, Mark> ENDPOINT =
            Endpoint.of("warm-up", Step.class, Mark.class).withComponents(Mark.class);
    private static final int CLIENTS = 10;
    private static final int HANDOVERS = 10;
    private static final long PATIENCE_NS = 60_000_000_000L;

    private final VirtualLoop loop = new VirtualLoop();
    private final MemoryTransport transport = new MemoryTransport();
    private final MemoryStorage storage = new MemoryStorage(new HashMap<>(), new AtomicReference<>(), () -> false);

    void run() {
        RoomServer server = start();
        List<Client<Step, Mark>> clients = Stream.generate(() -> Client.builder(ENDPOINT, transport)
                        .loop(loop)
                        .executor(loop)
                        .room("r")
                        .build())
                .limit(CLIENTS)
                .toList();
        clients.forEach(client -> await(client.connect()));
        for (int i = 0; i < HANDOVERS; i++) {
            for (Client<Step, Mark> client : clients) {
                await(client.request(new Step(i)).answer());
            }
            await(server.stop());
            server = start();
        }
    }

    private RoomServer start() {
        return RoomServer.builder(Authenticator.none())
                .room(RoomType.of(ENDPOINT, WarmUp::setUp))
                .transport(transport)
                .loops(() -> loop)
                .store(new LocalStore(storage, loop, loop, InstantSource.system()))
                .build()
                .start();
    }

    private void await(CompletableFuture<?> step) {
        if (!loop.runUntil(step::isDone, PATIENCE_NS)) {
            throw new IllegalStateException("the warm-up is stuck");
        }
        step.join();
    }

    private static void setUp(Room<Step, Mark> room) {
        Steps steps = room.state(Steps.class, () -> new Steps(new TreeMap<>()));
        room.answer(Step.class, (from, step) -> {
            Mark mark = new Mark(step.number(), 0.5f, from.id());
            steps.byMember()
                    .computeIfAbsent(from.id(), first -> new ArrayList<>())
                    .add(step.number());
            room.world().set(from.entity(), mark);
            room.broadcast(mark);
            return step.number();
        });
    }
}
