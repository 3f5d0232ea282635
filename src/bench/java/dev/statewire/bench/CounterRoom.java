package dev.statewire.bench;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.endpoint.Request;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import dev.statewire.world.Entity;
import dev.statewire.world.World;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.stream.IntStream;

/** A durable room whose entities each hold a count. Its name is {@code ENTITIES-NUMBER}, such as {@code 200-0}. */
@Singleton
class CounterRoom {
    sealed interface Up {}

    /** Adds one to the count of the entity at this place, and is answered with the sum. */
    record Raise(int place) implements Up, Request<Integer> {}

    record Report() implements Up, Request<List<Integer>> {}

    record Counter(int count) {}

    /** Its counters stay on the server. */
    static final Endpoint<Up, NoMessages> PLAIN = Endpoint.of("counters", Up.class, NoMessages.class);

    static final Endpoint<Up, NoMessages> FOLLOWED =
            Endpoint.of("followed-counters", Up.class, NoMessages.class).withComponents(Counter.class);

    static String name(int entities, int number) {
        return entities + "-" + number;
    }

    @Produces
    @Singleton
    RoomType<Up, NoMessages> plain() {
        return RoomType.of(PLAIN, room -> {
            room.world().declare(Counter.class);
            setUp(room);
        });
    }

    @Produces
    @Singleton
    RoomType<Up, NoMessages> followed() {
        return RoomType.of(FOLLOWED, CounterRoom::setUp);
    }

    private static void setUp(Room<Up, NoMessages> room) {
        World world = room.world();
        if (world.with(Counter.class).isEmpty()) {
            IntStream.range(0, Integer.parseInt(room.name().split("-", 2)[0]))
                    .forEach(place -> world.spawn(new Counter(0)));
        }
        List<Entity> entities = world.with(Counter.class);
        room.answer(Raise.class, (from, raise) -> {
            Entity entity = entities.get(raise.place());
            int count = world.get(entity, Counter.class).count() + 1;
            world.set(entity, new Counter(count));
            return count;
        });
        room.answer(
                Report.class,
                (from, report) -> entities.stream()
                        .map(entity -> world.get(entity, Counter.class).count())
                        .toList());
    }
}
