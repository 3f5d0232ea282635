package dev.statewire.room;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.Request;
import dev.statewire.internal.NotStored;
import dev.statewire.room.runtime.IncomingCalls;
import dev.statewire.room.runtime.OutgoingCalls;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.session.Refusal;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One room's calls: those that it answers, from the {@link Backend} and from other rooms, and those that it makes. No
 * client can make one. A call and its answer travel as JSON, under the simple name of the call's type. Used on the room's
 * thread.
 */
@NotStored
public final class Calls {
    private final RoomLoop loop;
    private final IncomingCalls incoming;
    private final OutgoingCalls outgoing;

    Calls(RoomLoop loop, IncomingCalls incoming, OutgoingCalls outgoing) {
        this.loop = loop;
        this.incoming = incoming;
        this.outgoing = outgoing;
    }

    /**
     * Answers calls of this type with what the handler returns, once all that it did is stored. Null acknowledges, and a
     * {@link Refusal} rejects. Call it in set-up.
     */
    public <R, Q extends Request<R>> void answer(Class<Q> type, Function<Q, @Nullable R> handler) {
        incoming.on(type, call -> handler.apply(type.cast(call)));
    }

    /** The same for a call that is only acknowledged. */
    public <Q extends Request<Void>> void on(Class<Q> type, Consumer<Q> handler) {
        incoming.on(type, call -> {
            handler.accept(type.cast(call));
            return null;
        });
    }

    /**
     * Calls another room, on any server, once all that led to this is stored. It is tried across crashes and this room's
     * close until it has an answer, and runs once. Calls to one room arrive in order.
     *
     * @throws Refusal if 10,000 calls and effects of the room are not done
     */
    public void call(Address room, Request<?> call) {
        loop.requireThread();
        outgoing.call(room, call);
    }

    /**
     * The same with a room that is made for this call, before any client can join it. It is rejected if the room exists.
     * Should that room close before this one has stored its answer, a crash can have it made and called again.
     *
     * @param options null if the endpoint has none
     */
    public void create(Address room, @Nullable Record options, Request<?> firstCall) {
        loop.requireThread();
        outgoing.create(room, options, null, firstCall);
    }

    /**
     * The same for a player, against whose {@linkplain Limits#roomsPerIdentity limits} the room counts. Past those the call is
     * not sent.
     *
     * @param player a {@link Member#identity}
     */
    public void createFor(String player, Address room, @Nullable Record options, Request<?> firstCall) {
        loop.requireThread();
        outgoing.create(room, options, player, firstCall);
    }

    /** Sends to a player wherever they are, as {@link Backend#send} does, and as surely as {@link #call}. */
    public void send(String player, Object message) {
        loop.requireThread();
        outgoing.send(player, message);
    }

    /** Hears once how each of this room's calls of this type has ended, with a copy of the call. Call it in set-up. */
    @SuppressWarnings("unchecked") // It was read as the answer to that type.
    public <R, Q extends Request<R>> void onAnswer(Class<Q> type, BiConsumer<Q, Answer<R>> handler) {
        outgoing.onAnswer(type, (call, answer) -> handler.accept(type.cast(call), (Answer<R>) answer));
    }
}
