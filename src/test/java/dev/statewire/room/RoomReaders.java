package dev.statewire.room;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.client.Client;
import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.fuzz.Reader;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkLimits;
import dev.statewire.world.Entity;
import dev.statewire.world.Stamp;
import dev.statewire.world.Stamped;
import java.util.List;

/**
 * A whole server, with a room that stores and shows whatever it is sent. After any bytes from one client, and a crash, another
 * member still has its session and the room's own world.
 */
public final class RoomReaders {
    sealed interface Up {}

    record Join(String name) implements Up {}

    record Put(JsonNode value, String text, double number, Entity near) implements Up, Request<Entity> {}

    record Move(Stamp stamp, int by) implements Up, Stamped {}

    record Count() implements Up, Request<Integer> {}

    record Thing(JsonNode value, String text, double number, Entity near) {}

    private static final Endpoint<Up, Thing> BOARD = Endpoint.of("board", Up.class, Thing.class)
            .withConnect(Join.class)
            .withChannel(Channel.UNRELIABLE, Move.class)
            .withComponents(Thing.class);

    private static final String HELLO = "hello {\"wire\":1,\"token\":\"eve\",\"connect\":{\"name\":\"Eve\"}";

    private static final RoomType<Up, Thing> TYPE = RoomType.of(BOARD, room -> {
        room.answer(Put.class, (from, put) -> {
            Thing thing = new Thing(put.value(), put.text(), put.number(), put.near());
            room.broadcast(thing);
            return room.world().spawn(thing);
        });
        room.onInput(Move.class, (world, self, move) -> world.set(self, new Thing(null, "", move.by(), null)));
        room.answer(Count.class, (from, count) -> room.world().with(Thing.class).size());
        room.onTick(20, tick -> {});
    });

    private RoomReaders() {}

    public static List<Reader> all() {
        return List.of(
                new Reader(
                        HELLO + ",\"version\":1,\"codec\":\"json\",\"create\":true,\"key\":\"0123456789abcdef\","
                                + "\"generation\":0,\"can\":[\"wtf8\",\"renew\"]}",
                        RoomReaders::serve),
                new Reader(
                        HELLO + ",\"resume\":{\"id\":\"eve\",\"secret\":\"s\",\"epoch\":1,\"received\":{\"2\":1}},"
                                + "\"replica\":{\"view\":\"v\",\"version\":2},\"release\":\"1\"}",
                        RoomReaders::serve),
                asMember(
                        "req 1 Put {\"value\":{\"a\":[1,2.5e3,\"\\ud83d\",null]},\"text\":\"é\",\"number\":\"NaN\",\"near\":1}"),
                asMember("lossy 0:1 Move {\"stamp\":{\"tick\":9,\"number\":1},\"by\":2}\nseen 2\ncheck 2 7\nresync"),
                asMember(
                        "renew {\"token\":\"eve\"}\nping 1\n#2 req - Count\n{}ack 0\nok - 1\nbye {\"code\":\"left\"}"));
    }

    private static Reader asMember(String sample) {
        return new Reader(sample, frames -> serve((HELLO + "}").getBytes(UTF_8), frames));
    }

    private static void serve(byte[]... payloads) {
        try (Machine on = new Machine()) {
            on.start(TYPE);
            Client<Up, Thing> ann =
                    on.sim.connect(on.client(BOARD, "ann").room("r").connectMessage(new Join("Ann")));
            Link link = on.sim.await(
                    "a link",
                    on.transport.dial(
                            on.sim.loop(),
                            new Address("board", "r"),
                            null,
                            new LinkLimits(1 << 20, ofSeconds(15), ByteBudget.unlimited())));
            link.listen(new Link.Listener() {
                @Override
                public void onMessage(int channel, byte[] payload, boolean text) {}

                @Override
                public void onClosed(String reason) {}
            });
            for (byte[] payload : payloads) {
                link.send(Channel.ORDERED, payload, payload.length, false);
                link.flush();
                on.sim.run(ofMillis(100));
            }
            on.crash();

            on.sim.await("her answer", ann.request(new Count()).answer());
            on.sim.await("her check", ann.world().check());
            assertThat(on.log.failures).isEmpty();
            on.stop();
            assertThat(on.server.roomMemoryBytes()).isZero();
        }
    }
}
