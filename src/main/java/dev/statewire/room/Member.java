package dev.statewire.room;

import dev.statewire.endpoint.Request;
import dev.statewire.internal.Internal;
import dev.statewire.internal.NotStored;
import dev.statewire.room.runtime.Members;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.room.runtime.RoomWorld;
import dev.statewire.room.runtime.Seat;
import dev.statewire.session.Call;
import dev.statewire.session.Delivery;
import dev.statewire.session.Reason;
import dev.statewire.session.internal.Messages;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.session.internal.Session;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkStats;
import dev.statewire.world.Audience;
import dev.statewire.world.Entity;
import dev.statewire.world.Prespawn;
import java.time.Duration;
import java.util.Optional;

/** One client in one room, from its join to its leave, across any reconnects. Used on the room's thread only. */
@NotStored("Keep its id() instead, and find it with room.member(id)")
public final class Member<U, D> {
    private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(30);

    final Seat seat;
    private final RoomLoop loop;
    private final Messages messages;
    private final Members members;
    private final RoomWorld world;

    @Internal
    public Member(Seat seat, RoomLoop loop, Messages messages, Members members, RoomWorld world) {
        this.seat = seat;
        this.loop = loop;
        this.messages = messages;
        this.members = members;
        this.world = world;
    }

    /** The JWT's subject, or what the server assigned. Unique in the room. */
    public String id() {
        return seat.id();
    }

    /** Who the client signed in as. It is the {@link #id}, unless the room keeps duplicates {@link Duplicates#SEPARATE}. */
    public String identity() {
        return seat.tab().account().id();
    }

    /** Whether the server gave it its identity, and no identity provider did. */
    public boolean isGuest() {
        return seat.profile().guest() || seat.id().startsWith(Guests.PREFIX);
    }

    /** Whether it only watches. It then takes no seat, and its entity has no {@code Player}. */
    public boolean isSpectator() {
        return seat.profile().spectator();
    }

    /** The name in its token, or else the id. */
    public String name() {
        return seat.profile().name();
    }

    /** What the client joined with. On a raw endpoint it is the token's user data, as {@code Bytes}. */
    public <M extends U> M connectMessage(Class<M> type) {
        if (!type.isInstance(seat.profile().connectMessage())) {
            throw new IllegalStateException("the endpoint's connect message is not a " + type.getName());
        }
        if (loop.isCurrent()) {
            seat.lendConnectMessage();
        }
        return type.cast(seat.profile().connectMessage());
    }

    /** False while the member is reconnecting, when messages wait for it; and after it has left. */
    public boolean isConnected() {
        return seat.isConnected() && !seat.hasEnded();
    }

    /** The member's own entity. It has a {@code Player} component, and is despawned after the member has left. */
    public Entity entity() {
        loop.requireThread();
        return world.entityOf(seat);
    }

    /** Says that an entity is the one that this member's client spawned ahead under this key. */
    public void claim(Entity spawned, long key) {
        loop.requireThread();
        world.entities().set(spawned, new Prespawn(id(), key), Audience.only(id()));
    }

    /** How many of the member's inputs came after their tick. */
    public long lateInputs() {
        return seat.inputs().late();
    }

    /** The size of the messages that the member has yet to confirm. */
    public long bufferedBytes() {
        Session session = seat.connection().session();
        return session == null ? 0 : session.bufferedBytes();
    }

    /** How the member's link is doing; empty while it has none. */
    public Optional<LinkStats> stats() {
        loop.requireThread();
        return Optional.ofNullable(seat.connection().link()).map(Link::stats);
    }

    /**
     * Never blocks. A reliable message waits while the member is reconnecting.
     *
     * @throws IllegalArgumentException if the endpoint does not send this type, or the codec cannot write it
     */
    public Delivery send(D message) {
        loop.requireThread();
        Outgoing encoded = messages.message(message);
        members.addressed(seat);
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
        loop.requireThread();
        Session session = seat.connection().session();
        if (session == null) {
            throw new IllegalStateException("there are no requests on a raw endpoint, or in a replay");
        }
        members.addressed(seat);
        return session.request(request, loop.nowNs() + timeout.toNanos());
    }

    /** Ends the session for good. The client first gets the world as it is now, and what was sent to it. */
    public void kick(String reason) {
        loop.requireThread();
        members.remove(seat, Reason.Code.KICKED.because(reason));
    }

    @Override
    public String toString() {
        return seat.id();
    }
}
