package dev.statewire.bench;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import jakarta.inject.Singleton;

/** The room that the peer harness's clients join. */
@Singleton
class BenchRoom implements RoomType<BenchRoom.Up, BenchRoom.Text> {
    sealed interface Up {}

    record Echo(String text) implements Up, Request<String> {}

    /** From a client, it is counted. Posted to the room, it is broadcast. */
    record Text(String text) implements Up {}

    static final Endpoint<Up, Text> ENDPOINT = Endpoint.of("bench", Up.class, Text.class);

    record Unit(float x, float y, int hp, String name) {}

    /** Posted to the room, it moves a tenth of the units. */
    record Move() {}

    /** The size of the world; 0 for none. Set before the room's type is asked for its endpoint. */
    static volatile int entities;

    final Tally received = new Tally();

    @Override
    public Endpoint<Up, Text> endpoint() {
        return entities > 0 ? ENDPOINT.withComponents(Unit.class) : ENDPOINT;
    }

    @Override
    public void setUp(Room<Up, Text> room) {
        room.answer(Echo.class, (from, echo) -> echo.text());
        room.on(
                Text.class,
                (from, text) -> received.add(Integer.parseInt(text.text().split(" ", 2)[0])));
        room.onEvent(Text.class, room::broadcast);
        if (entities > 0) {
            Units units = new Units(room.world(), entities);
            room.onEvent(Move.class, move -> units.move());
        }
    }
}
