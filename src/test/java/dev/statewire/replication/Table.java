package dev.statewire.replication;

import static java.time.Duration.ofSeconds;

import dev.statewire.client.Client;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.room.Identity;
import dev.statewire.room.Limits;
import dev.statewire.room.Room;
import dev.statewire.room.RoomServer;
import dev.statewire.room.RoomType;
import dev.statewire.testkit.Network;
import dev.statewire.testkit.Simulation;
import dev.statewire.world.Entity;
import dev.statewire.world.Precision;
import dev.statewire.world.Stamp;
import dev.statewire.world.Stamped;
import dev.statewire.world.Step;
import dev.statewire.world.World;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A simulated server with one replicated room. */
class Table {
    enum Suit {
        CLUBS,
        HEARTS
    }

    record Point(@Precision(0.25) float x, double y) {}

    record Mixed(
            boolean on,
            short small,
            long big,
            float exact,
            String text,
            Suit suit,
            Entity other,
            Point at,
            List<Integer> list) {}

    record Position(float x) {}

    record Hand(List<String> cards) {}

    sealed interface Up {}

    record Move(Stamp stamp, float dx) implements Up, Stamped {}

    record Fire(long key) implements Up, Request<Entity> {}

    record Hit(List<Entity> targets) {}

    static final Endpoint<Up, Hit> ENDPOINT = Endpoint.of("table", Up.class, Hit.class)
            .withChannel(Channel.UNORDERED, Hit.class)
            .withComponents(Mixed.class, Position.class, Hand.class);

    /** Moves, by a random amount more. */
    static final Step<Move> MOVE = (world, self, move) -> world.update(
            self,
            Position.class,
            at -> new Position(at.x() + move.dx() + world.random(self).nextInt(3)));

    final Simulation sim;
    final RoomServer server;
    final RoomType<Up, Hit> type;
    Room<Up, Hit> room;
    World world;

    Table(Simulation sim, Consumer<Room<Up, Hit>> setUp) {
        this.sim = sim;
        type = RoomType.of(ENDPOINT, setUp);
        Limits brief = new Limits() {
            @Override
            public Duration resumeWindow() {
                return ofSeconds(5);
            }
        };
        server = sim.server(
                token -> CompletableFuture.completedFuture(Identity.of(token)), brief, RoomType.of(ENDPOINT, made -> {
                    room = made;
                    world = made.world();
                    setUp.accept(made);
                }));
        sim.await("the room", server.open(ENDPOINT, "r"));
        sim.run(Duration.ZERO);
    }

    Client.Builder<Up, Hit> as(String name, Network network, boolean udp) {
        return (udp ? sim.udpClient(ENDPOINT, network) : sim.client(ENDPOINT, network))
                .room("r")
                .token(name);
    }

    Client<Up, Hit> join(String name, Network network, boolean udp) {
        Client<Up, Hit> client = sim.connect(as(name, network, udp));
        sim.await("the world", client.world()::isSynced);
        return client;
    }

    Client<Up, Hit> join(String name) {
        return join(name, sim.network(), false);
    }

    void settle() {
        sim.run(ofSeconds(1));
    }
}
