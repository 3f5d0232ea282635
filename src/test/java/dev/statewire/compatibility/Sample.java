package dev.statewire.compatibility;

import static java.time.Duration.ofSeconds;

import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.room.Member;
import dev.statewire.room.RoomType;
import dev.statewire.session.Refusal;
import dev.statewire.world.Entity;
import dev.statewire.world.Precision;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The room that the stored files and conversations are of. Its types' names are in them, so leave those alone. */
final class Sample {
    sealed interface Up {}

    sealed interface Down {}

    record Say(String text) implements Up, Down {}

    record Ping(int number) implements Up, Down {}

    record Add(int points) implements Up, Request<Integer> {}

    record Piece(
            float x, @Precision(0.5) double y, long id, boolean up, String name, Entity owner, List<Integer> moves) {}

    record Bell(String text) {}

    static final class Total {
        public int points;
    }

    static final Endpoint<Up, Down> ENDPOINT =
            Endpoint.of("sample", Up.class, Down.class).withChannel(Channel.UNRELIABLE, Ping.class);

    private Sample() {}

    static RoomType<Up, Down> type(boolean replicated) {
        return RoomType.of(replicated ? ENDPOINT.withComponents(Piece.class) : ENDPOINT, room -> {
            Total total = room.state(Total.class, Total::new);
            if (!replicated) {
                room.world().declare(Piece.class);
            }
            room.on(Say.class, (from, say) -> room.broadcast(say));
            room.on(Ping.class, Member::send);
            room.onEvent(Bell.class, bell -> room.broadcast(new Say(bell.text())));
            room.answer(Add.class, (from, add) -> {
                if (add.points() < 0) {
                    throw new Refusal("no negative points");
                }
                total.points += add.points();
                room.world()
                        .set(
                                from.entity(),
                                new Piece(
                                        total.points / 3f,
                                        2.5,
                                        1L << 60,
                                        true,
                                        "né " + total.points,
                                        from.entity(),
                                        List.of(1, 2)));
                room.setTimer("bell", ofSeconds(20), new Bell("rung at " + total.points));
                return add.points() == 0 ? null : total.points;
            });
        });
    }

    static byte[] stored(String name) throws IOException {
        return Files.readAllBytes(Path.of("src/test/resources/compatibility", name));
    }
}
