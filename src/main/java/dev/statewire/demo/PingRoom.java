package dev.statewire.demo;

import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.endpoint.Request;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import io.quarkus.arc.lookup.LookupIfProperty;
import jakarta.enterprise.context.ApplicationScoped;

/** The smallest room: it answers a request. */
@ApplicationScoped
@LookupIfProperty(name = "statewire.mode", stringValue = "demo")
class PingRoom implements RoomType<PingRoom.Ping, NoMessages> {
    record Ping(long number) implements Request<Pong> {}

    record Pong(long number) {}

    static final Endpoint<Ping, NoMessages> PING = Endpoint.of("ping", Ping.class, NoMessages.class);

    @Override
    public Endpoint<Ping, NoMessages> endpoint() {
        return PING;
    }

    @Override
    public void setUp(Room<Ping, NoMessages> room) {
        room.answer(Ping.class, (from, ping) -> new Pong(ping.number()));
    }
}
