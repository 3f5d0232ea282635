package dev.statewire.room;

import dev.statewire.endpoint.MessageType;
import dev.statewire.endpoint.Request;
import dev.statewire.internal.NotStored;
import dev.statewire.session.Delivery;
import dev.statewire.session.Reason;
import dev.statewire.session.Refusal;
import dev.statewire.session.SignedRelease;
import dev.statewire.session.Undelivered;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.world.RandomStream;
import dev.statewire.world.Stamped;
import dev.statewire.world.Step;
import dev.statewire.world.World;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One room. Its handlers run one at a time on one thread, and need no locks; they must not block, since other rooms
 * share the thread. A handler that throws is logged, and fails only its own request or join. What it had changed by then
 * stays changed; see {@link World#atomically}.
 *
 * @param <U> what members send
 * @param <D> what the room sends
 */
@NotStored
public final class Room<U, D> {
    private final RoomHost<U, D> host;
    private final Handlers<U, D> handlers;

    /** Handles a request whose reply comes later. */
    @FunctionalInterface
    public interface RequestHandler<U, D, Q, R> {
        /** Runs on the room's thread. Keep the ticket for {@link Room#reply} or {@link Room#reject}. */
        void handle(Member<U, D> from, Q request, Ticket<R> ticket);
    }

    Room(RoomHost<U, D> host, Handlers<U, D> handlers) {
        this.host = host;
        this.handlers = handlers;
    }

    /** Its name within its endpoint: {@code lobby} for {@code chat/lobby}. */
    public String name() {
        return host.name;
    }

    /** The room's own data of this type, made on the first call. It is saved with all that it holds, as it is. */
    public <S> S state(Class<S> type, Supplier<S> initial) {
        host.requireThread();
        return host.states.get(type, initial);
    }

    /**
     * Names renamed classes that the room's data holds only behind a plain interface or as a subclass, so that their
     * {@link dev.statewire.data.FormerNames} are found. Call it before {@link #state}.
     */
    public void declare(Class<?>... types) {
        host.requireThread();
        for (Class<?> type : types) {
            host.binder.types().declare(type);
        }
    }

    /** Deletes what was restored and reported as unknown, which is otherwise kept for code that knows it. */
    public void dropUnknown() {
        host.requireThread();
        host.archivist.dropUnknown();
    }

    /** The room's entities, streams and snapshots. Clients follow it if the endpoint has components. */
    public World world() {
        host.requireThread();
        return host.world.world;
    }

    /** The room's shared stream. For what players must not predict, use {@link World#secret}. */
    public RandomStream random() {
        return world().random();
    }

    /** The room's age when the present input came. */
    public Duration now() {
        return Duration.ofNanos(host.door.nowNs());
    }

    /** Runs once, after set-up and before any member joins. */
    public void onCreate(Runnable handler) {
        handlers.created.add(handler);
    }

    /**
     * Runs in place of {@link #onCreate} when the room goes on from a checkpoint: after set-up, with its world, timers
     * and members in place, and before any other handler. {@link #onPresence} then hears that the members are away.
     */
    public void onRestore(Runnable handler) {
        handlers.restored.add(handler);
    }

    /** The member is in the room already, and can be sent to. Throw a {@link Refusal} to turn it away. */
    public void onJoin(Consumer<Member<U, D>> handler) {
        handlers.joined.add(handler);
    }

    /** Runs once for each member whose join was not refused. */
    public void onLeave(BiConsumer<Member<U, D>, Reason> handler) {
        handlers.left.add(handler);
    }

    /** Runs with false when a member's link dies, and with true when the member resumes. */
    public void onPresence(BiConsumer<Member<U, D>, Boolean> handler) {
        handlers.presence.add(handler);
    }

    /** Handles a type, or each type under a sealed interface. A sender who awaits a reply is acknowledged. */
    public <M extends U> void on(Class<M> type, BiConsumer<Member<U, D>, M> handler) {
        handlers.handle(type, input -> {
            handler.accept(input.from(), type.cast(input.message()));
            input.from().answer(input.request(), null, null);
        });
    }

    /** Answers a request with what the handler returns. Null acknowledges it, and a {@link Refusal} rejects it. */
    public <R, Q extends Request<R>> void answer(Class<Q> type, BiFunction<Member<U, D>, Q, @Nullable R> handler) {
        handlers.handle(type, input -> {
            R answer = handler.apply(input.from(), type.cast(input.message()));
            input.from().answer(input.request(), answer, input.type());
        });
    }

    /** Handles a request, and leaves it open until {@link #reply} or {@link #reject} is given its ticket. */
    public <R, Q extends Request<R>> void onRequest(Class<Q> type, RequestHandler<U, D, Q, R> handler) {
        handlers.handle(type, input -> {
            Member<U, D> from = input.from();
            Ticket<R> ticket = new Ticket<>(
                    from.id(), from.seat.number, input.request(), input.type().name());
            handler.handle(from, type.cast(input.message()), ticket);
        });
    }

    /** Does nothing if the member has left. Null acknowledges. */
    public <R> void reply(Ticket<R> ticket, @Nullable R answer) {
        MessageType type = host.messages.inbound().named(ticket.type());
        try {
            host.seats.sessionOf(ticket).ifPresent(session -> session.answer(ticket.request(), answer, type));
        } catch (IllegalArgumentException unsendable) {
            reject(ticket, "the handler failed");
            throw unsendable;
        }
    }

    /** Fails the request, with a reason that the member reads. Does nothing if the member has left. */
    public void reject(Ticket<?> ticket, String reason) {
        host.seats.sessionOf(ticket).ifPresent(session -> session.reject(ticket.request(), reason));
    }

    /** Handles events of this type: timers' data, results of {@link #offload}, and what {@link RoomHandle} posts. */
    public <E> void onEvent(Class<E> type, Consumer<E> handler) {
        handlers.events.put(type, event -> handler.accept(type.cast(event)));
        host.binder.types().declare(type);
        host.binder.types().searchBeside(handler.getClass());
        host.storedTimers.claim();
    }

    /** Runs at a fixed rate, with the tick's number, from 1. A room has one rate. */
    public void onTick(int perSecond, LongConsumer handler) {
        host.timers.tickAt(perSecond);
        handlers.ticks.add(handler);
    }

    /** Applies each input of this type at the start of its tick, or of the next if it is late. It needs {@link #onTick}. */
    public <M extends Stamped> void onInput(Class<M> type, Step<? super M> step) {
        Consumer<Input.Message<U, D>> keep = input -> {
            if (host.timers.tickRate() == 0) {
                throw new IllegalStateException("a room with inputs needs a tick");
            }
            input.from().inputs.add(type.cast(input.message()), host.world.store.tick);
            input.from().answer(input.request(), null, null);
        };
        handlers.handle(type, keep)
                .forEach(each -> handlers.steps.put(
                        each.javaType(), (world, self, input) -> step.apply(world, self, type.cast(input))));
    }

    /** Runs for the release in force when the room is created, and between two ticks for each later one. */
    public void onRelease(Consumer<SignedRelease> handler) {
        handlers.released.add(handler);
    }

    /** Runs when a send to the member was refused for a full buffer, and half of the buffer is free again. */
    public void onDrain(Consumer<Member<U, D>> handler) {
        handlers.drained.add(handler);
    }

    /** Runs for each reliable message that ends as not sent or unknown, once for each receiver. */
    public void onUndelivered(BiConsumer<Member<U, D>, Undelivered<D>> handler) {
        handlers.undelivered.add(handler);
    }

    /** Runs last, after every member has left. */
    public void onClose(Runnable handler) {
        handlers.closed.add(handler);
    }

    /**
     * Runs when this server stops running the room, which then goes on from its checkpoint. Free here what set-up took;
     * changes to the room no longer count.
     */
    public void onMove(Runnable handler) {
        handlers.moved.add(handler);
    }

    /** In the order in which they joined. A copy. */
    public List<Member<U, D>> members() {
        host.requireThread();
        return host.seats.all().stream().map(seat -> seat.member).toList();
    }

    /** The member with this {@link Member#id}, even while it is reconnecting; empty if there is none. */
    public Optional<Member<U, D>> member(String id) {
        return host.seats.of(id).map(seat -> seat.member);
    }

    /** Sends to every member. The message is encoded once. */
    public Delivery broadcast(D message) {
        return broadcast(message, member -> true);
    }

    public Delivery broadcastExcept(Member<U, D> excluded, D message) {
        return broadcast(message, member -> !member.equals(excluded));
    }

    /** Sends to the members that pass the test, which runs before this returns. The message is encoded once. */
    public Delivery broadcast(D message, Predicate<Member<U, D>> receivers) {
        host.requireThread();
        Outgoing encoded = host.messages.message(message);
        for (Seat<U, D> seat : host.seats.all()) {
            if (receivers.test(seat.member)) {
                seat.send(encoded);
            }
        }
        return encoded.seal();
    }

    /** Gives the room {@code data} as an event after the delay. It replaces a timer of the same name. */
    public void setTimer(String name, Duration delay, Object data) {
        host.requireThread();
        Objects.requireNonNull(name, "a timer needs a name");
        Objects.requireNonNull(data, "a timer needs data, whose type says which handler gets it");
        host.timers.set(name, host.door.nowNs() + delay.toNanos(), data);
        host.storedTimers.drop(name);
    }

    /** Whether there was such a timer. */
    public boolean cancelTimer(String name) {
        host.requireThread();
        boolean stored = host.storedTimers.drop(name);
        return host.timers.cancel(name) || stored;
    }

    /**
     * Runs blocking work on another thread, where it must not touch the room. Its result comes back as an event, unless
     * it is null; a failure comes back as {@link WorkFailed}.
     */
    public void offload(String name, Callable<?> work) {
        host.requireThread();
        host.mailbox.offload(name, work, null);
    }

    /** The same for work on a request, which is rejected if the work fails. */
    public void offload(Ticket<?> ticket, Callable<?> work) {
        host.requireThread();
        host.mailbox.offload(ticket.type(), work, ticket);
    }

    /** Whether clients who ask for any room may be sent here. Joining by name is not affected. */
    public void setOpen(boolean open) {
        host.requireThread();
        host.open = open;
        host.directory.report(host);
    }

    /** This room, for use from other threads. */
    public RoomHandle handle() {
        return host.mailbox;
    }

    /** Ends every session, with this reason, and then the room. Clients first get the world as it is, and all that was sent. */
    public void close(String reason) {
        host.requireThread();
        host.close(Reason.Code.ROOM_CLOSED.because(reason));
    }
}
