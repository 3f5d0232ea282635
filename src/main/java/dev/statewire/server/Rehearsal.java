package dev.statewire.server;

import dev.statewire.client.Client;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.room.Room;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.testkit.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Hands a room over in memory, from one simulated server to the next. A new node is the least loaded, and so gets the
 * rooms of the next that stops; without this their clients would wait while it loads and links that code.
 */
public final class Rehearsal {
    record Step(int number) implements Request<Integer> {}

    record Mark(int number, float share, String name) {}

    record Steps(Map<String, List<Integer>> byMember) {}

    private static final Endpoint<Step, Mark> ENDPOINT =
            Endpoint.of("rehearsal", Step.class, Mark.class).withComponents(Mark.class);
    private static final int CLIENTS = 10;
    private static final int HANDOVERS = 10;

    private Rehearsal() {}

    public static void run() {
        RoomType<Step, Mark> type = RoomType.of(ENDPOINT, Rehearsal::setUp);
        Simulation sim = new Simulation(1);
        RoomServer server = sim.savingServer(type);
        List<Client<Step, Mark>> clients = Stream.generate(
                        () -> sim.connect(sim.client(ENDPOINT).room("r")))
                .limit(CLIENTS)
                .toList();
        for (int i = 0; i < HANDOVERS; i++) {
            for (Client<Step, Mark> client : clients) {
                sim.await("an answer", client.request(new Step(i)).answer());
            }
            sim.await("the hand-over", server.stop());
            server = sim.savingServer(type);
        }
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
