package dev.statewire.room;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.statewire.client.Client;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.internal.Json;
import dev.statewire.world.Entity;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A server of boards on which members keep JSON, under limits that a test sets. Each test must end with all given back. */
final class Boards implements AfterEachCallback {
    static final int KIB = 1024;
    static final int MIB = 1024 * KIB;

    sealed interface Up {}

    record Join(JsonNode profile) implements Up {}

    record Put(JsonNode value) implements Up, Request<Entity> {}

    record Replace(Entity entity, JsonNode value) implements Up, Request<Void> {}

    record Drop(Entity entity) implements Up, Request<Void> {}

    record Keep(JsonNode value) implements Up, Request<Void> {}

    record Forget() implements Up, Request<Void> {}

    record Show(JsonNode value) implements Up, Request<Void> {}

    record Draw(List<Point> points) implements Up, Request<Entity> {}

    record KeepLine(List<Point> points) implements Up, Request<Void> {}

    record Point(int x, int y) {}

    record Line(List<Point> points) {}

    record Note(String text) {}

    record Value(JsonNode json) {}

    record Kept(List<JsonNode> values, List<Line> lines) {}

    static final Endpoint<Up, Note> BOARD =
            Endpoint.of("board", Up.class, Note.class).withComponents(Value.class, Line.class);

    /** 4 KB of JSON, and 200 KB of objects. */
    static final JsonNode SMALL_VALUES = Json.mapper().valueToTree(Collections.nCopies(1360, Map.of()));

    static final JsonNode WORD = TextNode.valueOf("word");

    final Machine on = new Machine();
    final Map<String, Room<Up, Note>> rooms = new HashMap<>();
    final Map<String, Number> limits = new HashMap<>(Map.of("roomMemoryBytes", 16L * MIB));
    Endpoint<Up, Note> endpoint = BOARD;

    private final RoomType<Up, Note> type = new RoomType<>() {
        @Override
        public Endpoint<Up, Note> endpoint() {
            return endpoint;
        }

        @Override
        public Duration keepEmpty() {
            return ofSeconds(30);
        }

        @Override
        public Duration keepAsleep() {
            return ofDays(1);
        }

        @Override
        public void setUp(Room<Up, Note> room) {
            rooms.put(room.name(), room);
            Kept kept = room.state(Kept.class, () -> new Kept(new ArrayList<>(), new ArrayList<>()));
            room.answer(Put.class, (from, put) -> room.world().spawn(new Value(put.value())));
            room.on(Replace.class, (from, next) -> room.world().set(next.entity(), new Value(next.value())));
            room.answer(Draw.class, (from, draw) -> room.world().spawn(new Line(draw.points())));
            room.on(KeepLine.class, (from, keep) -> kept.lines().add(new Line(keep.points())));
            room.on(Drop.class, (from, drop) -> room.world().despawn(drop.entity()));
            room.on(Keep.class, (from, keep) -> kept.values().add(keep.value()));
            room.on(Forget.class, (from, forget) -> {
                kept.values().clear();
                kept.lines().clear();
            });
            room.on(
                    Show.class,
                    (from, show) -> room.broadcastExcept(
                            from, new Note(show.value().textValue().strip())));
            room.onUndelivered((member, report) -> {});
        }
    };

    @Override
    public void afterEach(ExtensionContext test) {
        on.stop();
        on.settle();
        on.close();
        assertThat(on.server.roomMemoryBytes()).isZero();
        assertThat(on.server.quotas().identities()).isZero();
    }

    /** With the limits as they are in {@link #limits} at each start. */
    void serve() {
        on.settings = server -> {
            Map<String, Number> set = Map.copyOf(limits);
            server.limits((Limits) Proxy.newProxyInstance(
                    getClass().getClassLoader(),
                    new Class<?>[] {Limits.class},
                    (self, method, none) -> set.containsKey(method.getName())
                            ? set.get(method.getName())
                            : InvocationHandler.invokeDefault(self, method)));
        };
        on.start(type);
    }

    Client.Builder<Up, Note> as(String id, String room) {
        return on.client(endpoint, id).room(room).connectTimeout(ofSeconds(2));
    }

    Client<Up, Note> join(String id, String room) {
        return on.sim.connect(as(id, room));
    }

    <R, Q extends Request<R>> R ask(Client<Up, Note> client, Q request) {
        return on.sim.await("the answer", client.request(request).answer());
    }

    /** Sends it until it is refused, which must be for this reason. Gives the answers up to then. */
    <R> List<R> fill(Client<Up, Note> client, Request<R> request, String reason) {
        List<R> answers = new ArrayList<>();
        while (answers.size() < 1000) {
            CompletableFuture<R> answer = client.request(request).answer();
            on.sim.await("the answer", answer::isDone);
            if (answer.isCompletedExceptionally()) {
                assertThatThrownBy(answer::join).hasMessageContaining(reason);
                return answers;
            }
            answers.add(answer.join());
        }
        throw new AssertionError("nothing was refused");
    }

    List<Entity> fill(Client<Up, Note> client, String reason) {
        return fill(client, new Put(SMALL_VALUES), reason);
    }

    void leaveAndLetItSleep(Client<Up, Note> client) {
        client.close();
        on.sim.run(ofSeconds(31));
    }
}
