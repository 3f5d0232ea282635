package dev.statewire.room;

import dev.statewire.endpoint.Request;
import dev.statewire.session.Call;
import dev.statewire.session.Delivery;
import dev.statewire.session.Reason;
import dev.statewire.session.internal.Outgoing;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One client in one room, from its join to its leave, across any reconnects. Used on the room's thread only. */
public final class Member<U, D> {
    private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(30);

    final Seat<U, D> seat;
    private final RoomHost<U, D> host;
    private final String id;
    private final String name;

    /** Null when the endpoint has no connect message. */
    private final @Nullable Object connectMessage;

    Member(RoomHost<U, D> host, Seat<U, D> seat, String id, String name, @Nullable Object connectMessage) {
        this.host = host;
        this.seat = seat;
        this.id = id;
        this.name = name;
        this.connectMessage = connectMessage;
    }

    /** The JWT's subject, or what the server assigned. Unique in the room. */
    public String id() {
        return id;
    }

    /** The name in the JWT, or else the id. */
    public String name() {
        return name;
    }

    /** What the client joined with. The type must be the endpoint's connect message. */
    public <M extends U> M connectMessage(Class<M> type) {
        if (!type.isInstance(connectMessage)) {
            throw new IllegalStateException("the endpoint's connect message is not a " + type.getName());
        }
        return type.cast(connectMessage);
    }

    /** False while the member is reconnecting, when messages wait for it; and after it has left. */
    public boolean isConnected() {
        return seat.isLinked();
    }

    /** The size of the messages that the member has yet to confirm. */
    public long bufferedBytes() {
        return seat.session.bufferedBytes();
    }

    public Delivery send(D message) {
        host.requireThread();
        Outgoing encoded = host.messages.message(message);
        seat.session.send(encoded);
        return encoded.seal();
    }

    /** Asks the client, and waits 30 seconds. The answer's future completes on the room's thread. */
    public <R> Call<R> request(Request<R> request) {
        return request(request, REQUEST_TIMEOUT);
    }

    public <R> Call<R> request(Request<R> request, Duration timeout) {
        host.requireThread();
        return seat.session.request(request, host.loop.nowNs() + timeout.toNanos());
    }

    /** Ends the session for good. What was sent before goes out first, as far as the link takes it. */
    public void kick(String reason) {
        host.requireThread();
        host.remove(seat, Reason.Code.KICKED.because(reason));
    }

    @Override
    public String toString() {
        return id;
    }
}
