package dev.statewire.room;

import static dev.statewire.Game.GAME;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import dev.statewire.Game;
import dev.statewire.Game.Down;
import dev.statewire.Game.Lossy;
import dev.statewire.Game.Ordered;
import dev.statewire.Game.Text;
import dev.statewire.Game.Twice;
import dev.statewire.Game.Up;
import dev.statewire.LogLines;
import dev.statewire.client.Client;
import dev.statewire.client.ConnectFailed;
import dev.statewire.client.State;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Codec;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.session.Call;
import dev.statewire.session.Call.Outcome;
import dev.statewire.session.Delivery;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Refusal;
import dev.statewire.session.Status;
import dev.statewire.testkit.Flow;
import dev.statewire.testkit.Network;
import dev.statewire.testkit.ScriptedPeer;
import dev.statewire.testkit.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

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
