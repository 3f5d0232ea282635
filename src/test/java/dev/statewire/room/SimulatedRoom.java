package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.statewire.Game.Down;
import dev.statewire.Game.Up;
import dev.statewire.LogLines;
import dev.statewire.client.Client;
import dev.statewire.client.ConnectFailed;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.session.Reason;
import dev.statewire.testkit.Network;
import dev.statewire.testkit.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;

/** A simulated server with one room, whose joins and leaves are noted. */
abstract class SimulatedRoom {
    final Simulation sim = new Simulation(1);
    final Network network = sim.network().latency(ofMillis(20));
    final List<String> events = new ArrayList<>();
    final LogLines log = new LogLines();
    Endpoint<Up, Down> endpoint = GAME;
    Limits limits = Limits.DEFAULT;
    RoomServer server;
    Room<Up, Down> room;

    @AfterEach
    void closeLog() {
        log.close();
    }

    /** A token is the identity itself. */
    void serve(Consumer<Room<Up, Down>> setUp) {
        Authenticator byName =
                token -> CompletableFuture.completedFuture(token == null ? Identity.GUEST : Identity.of(token));
        server = sim.server(byName, limits, RoomType.of(endpoint, made -> {
            room = made;
            setUp.accept(made);
            made.onJoin(member -> events.add("join " + member.id()));
            made.onLeave((member, why) -> events.add("leave " + member.id() + " " + why.code()));
        }));
    }

    Client.Builder<Up, Down> as(String name) {
        return sim.client(endpoint, name.equals("ann") ? network : sim.network())
                .room("r")
                .token(name);
    }

    /** Ann is on {@link #network}, and everyone else on a perfect one. */
    Client<Up, Down> join(String name) {
        return sim.connect(as(name));
    }

    Member<Up, Down> member(String name) {
        return room.member(name).orElseThrow();
    }

    Reason refusalOf(Client.Builder<Up, Down> client) {
        return catchThrowableOfType(ConnectFailed.class, () -> sim.connect(client))
                .reason();
    }

    static List<Down> inbox(Client<Up, Down> client) {
        List<Down> received = new ArrayList<>();
        client.on(Down.class, received::add);
        return received;
    }

    void settle() {
        sim.run(ofSeconds(1));
    }
}
