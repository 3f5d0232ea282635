package dev.statewire.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.statewire.endpoint.Bytes;
import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.room.Member;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import io.quarkus.arc.lookup.LookupIfProperty;
import jakarta.enterprise.context.ApplicationScoped;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** A raw room that the client of renet's {@code echo} example can chat in, and so can any WebSocket client. */
@ApplicationScoped
@LookupIfProperty(name = "statewire.mode", stringValue = "demo")
class EchoRoom implements RoomType<Bytes, Bytes> {
    @Override
    public Endpoint<Bytes, Bytes> endpoint() {
        return Endpoint.raw("echo");
    }

    @Override
    public void setUp(Room<Bytes, Bytes> room) {
        room.onJoin(member -> room.broadcastExcept(member, line(nickname(member) + " joined")));
        room.onLeave((member, why) -> room.broadcast(line(nickname(member) + " left")));
        room.on(
                Bytes.class,
                (from, said) -> room.broadcast(line(nickname(from) + ": " + new String(said.data(), UTF_8))));
    }

    /** That client puts a little-endian length and its name in its token's user data. */
    private static String nickname(Member<Bytes, Bytes> member) {
        byte[] data = member.connectMessage(Bytes.class).data();
        long length = data.length < Long.BYTES
                ? 0
                : ByteBuffer.wrap(data).order(ByteOrder.LITTLE_ENDIAN).getLong();
        return length > 0 && length <= data.length - Long.BYTES
                ? new String(data, Long.BYTES, (int) length, UTF_8)
                : member.name();
    }

    private static Bytes line(String text) {
        return new Bytes(Channel.ORDERED.id(), text.getBytes(UTF_8));
    }
}
