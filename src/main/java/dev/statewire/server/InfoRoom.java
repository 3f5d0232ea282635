package dev.statewire.server;

import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.NoMessages;
import dev.statewire.room.Room;
import dev.statewire.room.RoomHandle;
import dev.statewire.room.RoomType;
import dev.statewire.update.AppState;
import dev.statewire.update.Info;
import jakarta.inject.Singleton;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The built-in endpoint {@code info}: it sends {@link Info} on joining and at each change, so that nobody need poll. */
@Singleton
final class InfoRoom implements RoomType<NoMessages, Info> {
    private static final Endpoint<NoMessages, Info> ENDPOINT = Endpoint.of("info", NoMessages.class, Info.class)
            .withChannel(Channel.ORDERED.withOverflow(Channel.Overflow.KEEP_LATEST), Info.class);

    private record Changed() {}

    private final AppState state;
    private final Set<RoomHandle> rooms = ConcurrentHashMap.newKeySet();

    InfoRoom(AppState state) {
        this.state = state;
        state.onChange(() -> rooms.forEach(room -> room.post(new Changed())));
    }

    @Override
    public Endpoint<NoMessages, Info> endpoint() {
        return ENDPOINT;
    }

    @Override
    public boolean durable() {
        return false;
    }

    @Override
    public void setUp(Room<NoMessages, Info> room) {
        rooms.add(room.handle());
        room.onClose(() -> rooms.remove(room.handle()));
        room.onJoin(member -> member.send(state.info()));
        room.onEvent(Changed.class, changed -> room.broadcast(state.info()));
    }
}
