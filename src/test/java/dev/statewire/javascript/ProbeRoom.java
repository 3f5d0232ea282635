package dev.statewire.javascript;

import dev.statewire.endpoint.Channel;
import dev.statewire.endpoint.Codec;
import dev.statewire.endpoint.Endpoint;
import dev.statewire.endpoint.Request;
import dev.statewire.room.Member;
import dev.statewire.room.Room;
import dev.statewire.room.RoomType;
import dev.statewire.session.Refusal;
import dev.statewire.session.Status;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The room that src/test/js/live/scenarios.js talks to. */
record ProbeRoom(Codec codec) implements RoomType<ProbeRoom.Up, ProbeRoom.Down> {
    sealed interface Up {}

    sealed interface Down {}

    record Greeting(String name) implements Up, Down {}

    record Count(int number) implements Up, Down {}

    record Move(int x) implements Up, Down {}

    record Blob(@Nullable String text, byte @Nullable [] bytes) implements Up, Down {}

    /** Asks for a blob whose body has this size, and answers whether it could be sent. */
    record Fetch(int bytes) implements Up, Request<Boolean> {}

    record Echo(Sample sample) implements Up, Request<Sample> {}

    record Check(boolean pass) implements Up, Request<Void> {}

    record AskMe(int number) implements Up {}

    record Twice(int number) implements Down, Request<Integer> {}

    record Told(String outcome) implements Down {}

    record KickMe() implements Up {}

    record Sample(
            long[] longs,
            List<BigInteger> huge,
            String text,
            double fraction,
            Map<String, Integer> scores,
            Shape shape,
            Optional<String> note) {}

    sealed interface Shape {}

    record Circle(float radius) implements Shape {}

    @Override
    public Endpoint<Up, Down> endpoint() {
        return Endpoint.of("probe-" + codec.name(), Up.class, Down.class)
                .withCodec(codec)
                .withConnect(Greeting.class)
                .withChannel(Channel.UNRELIABLE, Move.class);
    }

    @Override
    public void setUp(Room<Up, Down> room) {
        room.onJoin(member -> member.send(member.connectMessage(Greeting.class)));
        room.on(Count.class, Member::send);
        room.on(Move.class, Member::send);
        room.on(Blob.class, (from, blob) -> {});
        room.on(AskMe.class, ProbeRoom::ask);
        room.on(KickMe.class, (from, kick) -> from.kick("as asked"));
        room.answer(
                Fetch.class, (from, fetch) -> from.send(blobOf(fetch.bytes())).status() != Status.NOT_SENT);
        room.answer(Echo.class, (from, echo) -> echo.sample());
        room.on(Check.class, (from, check) -> {
            if (!check.pass()) {
                throw new Refusal("as asked");
            }
        });
    }

    private static void ask(Member<Up, Down> member, AskMe ask) {
        var unused = member.request(new Twice(ask.number()))
                .answer()
                .handle((twice, failure) -> member.send(
                        new Told(failure == null ? "answered " + twice : "rejected " + failure.getMessage())));
    }

    private Blob blobOf(int bodyBytes) {
        try {
            int padding = bodyBytes;
            // Twice, because the length of the padding's own header depends on the padding.
            for (int round = 0; round < 2; round++) {
                padding += bodyBytes - codec.encode(padded(padding), Blob.class).length;
            }
            return padded(padding);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Blob padded(int length) {
        return codec.name().equals("json") ? new Blob("x".repeat(length), null) : new Blob(null, new byte[length]);
    }
}
