package dev.statewire.room.connection;

import dev.statewire.endpoint.MessageTypes;
import dev.statewire.internal.Text;
import dev.statewire.room.connection.SavedSession.Keys;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.room.runtime.RoomRuntime;
import dev.statewire.room.runtime.Seat;
import dev.statewire.session.internal.FrameTable;
import dev.statewire.session.internal.Handshake.Hello;
import dev.statewire.transport.ByteBudget;
import dev.statewire.transport.Link;
import dev.statewire.transport.internal.RawRequest;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Makes one room's connections, and gives each the parts of the room that it needs. */
public final class Connections {
    private static final int SECRET_BYTES = 18;

    private final ConnectionEvents events;
    private final SessionFactory sessions;
    private final Supplier<RateLimit> rates;
    private final MessageTypes inbound;
    private final ByteBudget budget;
    private final EndedSessions ended;
    private final RandomGenerator random;

    /**
     * @param budget the server's, for what sessions hold
     */
    public Connections(RoomRuntime room, long epoch, ByteBudget budget, EndedSessions ended, RandomGenerator random) {
        RoomDefinition definition = room.definition();
        RoomLoop loop = room.loop();
        LongSupplier nextTick = room.data().timers()::nextTickAtNs;
        this.events = new ConnectionEvents(
                room.inputs(),
                room.members(),
                room.handlers(),
                definition,
                loop,
                room.gate(),
                room.data().world().ahead(),
                room.log());
        this.sessions = new SessionFactory(
                definition,
                room.name(),
                epoch,
                room.gate(),
                budget,
                room.ledger(),
                room.data().world(),
                room.releases());
        this.rates = () -> new RateLimit(definition.limits().messagesPerSecond(), nextTick, loop.nowNs());
        this.inbound = definition.messages().inbound();
        this.budget = budget;
        this.ended = ended;
        this.random = random;
    }

    public long epoch() {
        return sessions.epoch();
    }

    /** Whether so much waits for the store that nobody new should join. */
    boolean areCrowded() {
        return events.gate().isCrowded();
    }

    /** The link is null for a member who was restored, and is about to leave. */
    public RawConnection raw(Seat seat, @Nullable Link link) {
        return new RawConnection(seat, events, rates.get(), inbound.all().get(0), budget, link);
    }

    RawConnection openRaw(Seat seat, JoinRequest request) {
        RoomDefinition definition = events.definition();
        RawRequest asked = request.raw();
        return raw(
                seat,
                asked == null
                        ? request.link()
                        : new RawStream(request.link(), asked, definition.endpoint(), definition.limits()));
    }

    SessionConnection open(Seat seat, Hello hello) {
        return session(seat, newKeys(seat, hello));
    }

    Keys newKeys(Seat seat, Hello hello) {
        return new Keys(Text.random(random, SECRET_BYTES) + "." + seat.number(), hello.key(), hello.generation());
    }

    public SessionConnection restore(Seat seat, SavedSession saved, FrameTable table) {
        SessionConnection connection = session(seat, saved.keys());
        connection.restore(saved, table);
        return connection;
    }

    private SessionConnection session(Seat seat, Keys keys) {
        return new SessionConnection(seat, events, rates.get(), keys, sessions, ended);
    }
}
