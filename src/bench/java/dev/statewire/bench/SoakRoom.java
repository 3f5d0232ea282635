package dev.statewire.bench;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import jakarta.inject.Singleton;

/** Counts each member's requests, and sends everyone enough to fill the buffer of one who does not read. */
@Singleton
class SoakRoom implements RoomType<SoakRoom.Count, SoakRoom.Beat> {
    record Count() implements Request<Long> {}

    record Beat(long tick, String padding) {}

    record Counted(long requests) {}

    static final Endpoint<Count, Beat> ENDPOINT =
            Endpoint.of("soak", Count.class, Beat.class).withComponents(Counted.class);

    private static final String PADDING = ".".repeat(16 * 1024);

    @Override
    public Endpoint<Count, Beat> endpoint() {
        return ENDPOINT;
    }

    @Override
    public void setUp(Room<Count, Beat> room) {
        room.onJoin(member -> room.world().set(member.entity(), new Counted(0)));
        room.answer(Count.class, (from, count) -> {
            room.world().update(from.entity(), Counted.class, was -> new Counted(was.requests() + 1));
            return room.world().get(from.entity(), Counted.class).requests();
        });
        room.onTick(10, tick -> room.broadcast(new Beat(tick, PADDING)));
    }
}
