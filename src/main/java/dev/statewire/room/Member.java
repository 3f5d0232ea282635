package dev.statewire.room;

import dev.statewire.endpoint.MessageType;
import dev.statewire.endpoint.Request;
import dev.statewire.internal.NotStored;
import dev.statewire.replication.SentVersions;
import dev.statewire.session.Call;
import dev.statewire.session.Delivery;
import dev.statewire.session.Reason;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.session.internal.Session;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkStats;
import dev.statewire.world.Audience;
import dev.statewire.world.Entity;
import dev.statewire.world.Prespawn;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One client in one room, from its join to its leave, across any reconnects. Used on the room's thread only. */
@NotStored("Keep its id() instead, and find it with room.member(id)")
public final class Member<U, D> {
    private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(30);

    final Seat<U, D> seat;
    private final RoomHost<U, D> host;
    final Profile profile;
    final TickInputs inputs = new TickInputs();

    /** Null until it is needed. */
    @Nullable
    Entity entity;

    /** Null until it follows a world. */
    @Nullable
    SentVersions sent;

    /** As the room's inputs have told it, so that a replay sees the same. */
    boolean connected = true;

    Member(RoomHost<U, D> host, Seat<U, D> seat, Profile profile) {
        this.host = host;
        this.seat = seat;
        this.profile = profile;
    }

    /** The JWT's subject, or what the server assigned. Unique in the room. */
    public String id() {
        return profile.id();
    }

    /** The name in the JWT, or else the id. */
    public String name() {
        return profile.name();
    }

    /** What the client joined with. On a raw endpoint it is the token's user data, as {@code Bytes}. */
    public <M extends U> M connectMessage(Class<M> type) {
        if (!type.isInstance(profile.connectMessage())) {
            throw new IllegalStateException("the endpoint's connect message is not a " + type.getName());
        }
        return type.cast(profile.connectMessage());
    }

    /** False while the member is reconnecting, when messages wait for it; and after it has left. */
    public boolean isConnected() {
        return connected && !seat.hasEnded();
    }

    /** The member's own entity. It has a {@code Player} component, and is despawned after the member has left. */
    public Entity entity() {
        host.requireThread();
        return host.world.entityOf(this);
    }

    /** Says that an entity is the one that this member's client spawned ahead under this key. */
    public void claim(Entity spawned, long key) {
        host.requireThread();
        host.world.world.set(spawned, new Prespawn(id(), key), Audience.only(id()));
    }

    /** How many of the member's inputs came after their tick. */
    public long lateInputs() {
        return inputs.late;
    }

    /** The size of the messages that the member has yet to confirm. */
    public long bufferedBytes() {
        Session session = seat.session();
        return session == null ? 0 : session.bufferedBytes();
    }

    /** How the member's link is doing; empty while it has none. */
    public Optional<LinkStats> stats() {
        host.requireThread();
        return Optional.ofNullable(seat.link).map(Link::stats);
    }

    /**
     * Never blocks. A reliable message waits while the member is reconnecting.
     *
     * @throws IllegalArgumentException if the endpoint does not send this type, or the codec cannot write it
     */
    public Delivery send(D message) {
        host.requireThread();
        Outgoing encoded = host.messages.message(message);
        seat.send(encoded);
        return encoded.seal();
    }

    /** Asks the client, and waits 30 seconds. The answer's future completes on the room's thread. */
    public <R> Call<R> request(Request<R> request) {
        return request(request, REQUEST_TIMEOUT);
    }

    /**
     * The same with this timeout.
     *
     * @throws IllegalStateException on a raw endpoint, or in a replay
     */
    public <R> Call<R> request(Request<R> request, Duration timeout) {
        host.requireThread();
        Session session = seat.session();
        if (session == null) {
            throw new IllegalStateException("there are no requests on a raw endpoint, or in a replay");
        }
        return session.request(request, host.loop.nowNs() + timeout.toNanos());
    }

    /** Ends the session for good. The client first gets the world as it is now, and what was sent to it. */
    public void kick(String reason) {
        host.requireThread();
        host.seats.remove(seat, Reason.Code.KICKED.because(reason));
    }

    /** Replies to one of the member's requests; null acknowledges it. */
    void answer(long request, @Nullable Object value, @Nullable MessageType type) {
        Session session = seat.session();
        if (session != null) {
            session.answer(request, value, type);
        }
    }

    @Override
    public String toString() {
        return profile.id();
    }
}
