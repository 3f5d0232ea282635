package dev.statewire.bench;

import com.fasterxml.jackson.databind.JsonNode;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import dev.statewire.world.Entity;
import jakarta.inject.Singleton;

/** Counts each member's requests, keeps what it is given, and sends everyone enough to fill the buffer of one who does not read. */
@Singleton
class SoakRoom implements RoomType<SoakRoom.Up, SoakRoom.Beat> {
    sealed interface Up {}

    record Count() implements Up, Request<Long> {}

    record Keep(JsonNode value) implements Up, Request<Entity> {}

    record Drop(Entity entity) implements Up, Request<Void> {}

    record Kept(JsonNode value) {}

    record Beat(long tick, String padding) {}

    record Counted(long requests) {}

    static final Endpoint<Up, Beat> ENDPOINT =
            Endpoint.of("soak", Up.class, Beat.class).withComponents(Counted.class, Kept.class);

    private static final String PADDING = ".".repeat(16 * 1024);

    @Override
    public Endpoint<Up, Beat> endpoint() {
        return ENDPOINT;
    }

    @Override
    public void setUp(Room<Up, Beat> room) {
        room.onJoin(member -> room.world().set(member.entity(), new Counted(0)));
        room.answer(Count.class, (from, count) -> {
            room.world().update(from.entity(), Counted.class, was -> new Counted(was.requests() + 1));
            return room.world().get(from.entity(), Counted.class).requests();
        });
        room.answer(Keep.class, (from, keep) -> room.world().spawn(new Kept(keep.value())));
        room.on(Drop.class, (from, drop) -> room.world().despawn(drop.entity()));
        room.onTick(10, tick -> room.broadcast(new Beat(tick, PADDING)));
    }
}
