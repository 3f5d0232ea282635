package dev.statewire.room;

import static java.time.Duration.ofSeconds;

import dev.statewire.LogLines;
import dev.statewire.client.Client;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.room.persistence.RoomPersistence;
import dev.statewire.testkit.Simulation;
import dev.statewire.world.World;
import java.util.function.Consumer;

/** One room, kept open through the servers that a test starts one after another. */
final class Deploys<U, D> implements AutoCloseable {
    final Simulation sim;
    final LogLines log = new LogLines();
    RoomServer server;
    Room<U, D> room;
    World world;

    private RoomType<U, D> type;

    Deploys(Simulation sim) {
        this.sim = sim;
    }

    Deploys() {
        this(new Simulation(1));
    }

    /** Stops the server that runs, if any, and starts one with this code. */
    void deploy(Endpoint<U, D> endpoint, Consumer<Room<U, D>> setUp) {
        type = RoomType.of(endpoint, made -> {
            room = made;
            world = made.world();
            setUp.accept(made);
        });
        restart();
    }

    void restart() {
        if (server != null) {
            sim.await("the stop", server.stop());
        }
        start();
    }

    /** After the next commit. */
    void crash() {
        sim.await("the pin, which has the room saved", server.open(type.endpoint(), "r"));
        sim.run(ofSeconds(2));
        sim.crash();
        start();
    }

    void start() {
        server = sim.savingServer(type);
        sim.await("the room", server.open(type.endpoint(), "r"));
    }

    Client<U, D> join() {
        Client<U, D> client = sim.connect(sim.client(type.endpoint()).room("r"));
        sim.run(ofSeconds(1));
        return client;
    }

    /** The size of the room's checkpoint. */
    int checkpointBytes() {
        join();
        return bodyOfCheckpoint(room).length;
    }

    static byte[] bodyOfCheckpoint(Room<?, ?> room) {
        return ((RoomPersistence) room.runtime.observer())
                .committer()
                .last()
                .body()
                .get();
    }

    @Override
    public void close() {
        log.close();
    }
}
