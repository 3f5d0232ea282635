package dev.statewire.client;

import dev.statewire.client.connection.EventQueue;
import dev.statewire.client.connection.Listeners;
import dev.statewire.client.connection.Lives;
import dev.statewire.client.connection.MessageEvents;
import dev.statewire.client.connection.Redialer;
import dev.statewire.internal.NotStored;
import dev.statewire.internal.StateHooks;
import dev.statewire.session.Reason;
import dev.statewire.transport.Link;
import dev.statewire.transport.LinkStats;
import dev.statewire.transport.Loop;
import dev.statewire.transport.internal.NettyLoop;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What both clients have in common: a state, reconnects, and listeners. Safe for any thread. Add listeners before
 * {@link #connect}. They run one at a time, in the order of their events, off the network thread.
 *
 * @param <D> what comes down from the server
 */
@NotStored
public abstract class Connection<D> implements AutoCloseable {
    private record Change(State state, Optional<Reason> reason) {}

    final Loop loop;
    final EventQueue events;
    final MessageEvents<D> messages;
    private final Lives lives;
    private final Listeners<Change> changes = new Listeners<>();
    private volatile @Nullable Reason reason;

    Connection(Options<?> options) {
        loop = options.loop == null ? NettyLoop.shared() : options.loop;
        events = new EventQueue(
                options.polled ? null : options.executor, options.bufferBytes, () -> loop.execute(this::adjustReading));
        messages = new MessageEvents<>(events);
        lives = new Lives(loop, this::redialer);
    }

    abstract Redialer redialer();

    /** Runs on the loop. */
    abstract void leave();

    /** Runs on the thread that connects a closed client again. What is sent from then on is for the new connection. */
    abstract void renew();

    /**
     * Completes once connected, or fails with a {@link ConnectFailed}. A client that is closed joins again as a new
     * member, and keeps its listeners; one that is still closing does so when that is over. Only the very first call is
     * called off by a close that came before it, and fails.
     */
    public CompletableFuture<Void> connect() {
        return lives.connect(this::renew);
    }

    /** The state now, which may be ahead of what the listeners have heard. */
    public State state() {
        return redialer().state();
    }

    /** Why the client is in its state, when that is reconnecting, closed, or disconnected after an attempt. */
    public Optional<Reason> reason() {
        return Optional.ofNullable(reason);
    }

    /** How the link is doing; empty while there is none. */
    public CompletableFuture<Optional<LinkStats>> stats() {
        return CompletableFuture.supplyAsync(
                () -> Optional.ofNullable(redialer().link()).map(Link::stats), loop);
    }

    /** Hears of each state as it is entered, with its {@link #reason}. */
    public Subscription onState(BiConsumer<State, Optional<Reason>> listener) {
        return changes.add(change -> listener.accept(change.state(), change.reason()));
    }

    /** Runs the hook each time this state is entered. */
    public Subscription onEnter(State wanted, Runnable hook) {
        Consumer<State> listener = StateHooks.onEnter(wanted, hook);
        return changes.add(change -> listener.accept(change.state()));
    }

    /** Runs the hook each time this state is left. */
    public Subscription onExit(State wanted, Runnable hook) {
        Consumer<State> listener = StateHooks.onExit(wanted, state(), hook);
        return changes.add(change -> listener.accept(change.state()));
    }

    /** Hears of each message of this type, or under this sealed interface. */
    public <M extends D> Subscription on(Class<M> type, Consumer<M> listener) {
        return messages.decoded.add(message -> {
            if (type.isInstance(message)) {
                listener.accept(type.cast(message));
            }
        });
    }

    /** Hears of each message that cannot be read. The connection goes on. */
    public Subscription onUndecodable(Consumer<Undecodable> listener) {
        return messages.undecodable.add(listener);
    }

    /**
     * Runs the listeners of the events that are waiting, on this thread, and gives their number.
     *
     * @throws IllegalStateException unless the client was built {@linkplain Options#polled polled}
     */
    public int poll() {
        return events.poll();
    }

    /** Begins to close, and does not wait: {@link #closed} does. What has been sent goes out first. */
    @Override
    public void close() {
        lives.close(this::leave);
    }

    /** Completes when the client has closed, whoever closed it. After another {@link #connect}, it gives the next close. */
    public CompletableFuture<Reason> closed() {
        return lives.closed();
    }

    void entered(State state, @Nullable Reason why) {
        reason = why;
        events.add(() -> changes.tell(new Change(state, Optional.ofNullable(why))));
        if (state == State.CLOSED && why != null) {
            lives.ended(why);
        }
    }

    /** Reads only while the listeners keep up. Runs on the loop. */
    private void adjustReading() {
        redialer().setPaused(events.isFull());
    }
}
