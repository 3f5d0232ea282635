package dev.statewire.bench;

import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.room.Member;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import jakarta.inject.Singleton;

/** Sends each raw message back. */
@Singleton
class UdpEchoRoom implements RoomType<Bytes, Bytes> {
    @Override
    public Endpoint<Bytes, Bytes> endpoint() {
        return Endpoint.raw("udp-echo");
    }

    @Override
    public void setUp(Room<Bytes, Bytes> room) {
        room.on(Bytes.class, Member::send);
    }
}
