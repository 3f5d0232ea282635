package dev.statewire.matchmaking;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.client.Client;
import dev.statewire.client.State;
import dev.statewire.client.Subscription;
import dev.statewire.internal.Causes;
import dev.statewire.matchmaking.QueueProtocol.Cancel;
import dev.statewire.matchmaking.QueueProtocol.Down;
import dev.statewire.matchmaking.QueueProtocol.Notice;
import dev.statewire.matchmaking.QueueProtocol.Up;
import dev.statewire.matchmaking.Standing.Stage;
import dev.statewire.session.Call;
import dev.statewire.session.Reason;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A player's place in a game's queue. It joins the room when it is matched, and leaves that again if the match does not start.
 * Safe for any thread. Add listeners before {@link #enter}.
 *
 * @param <U> what the game's clients send
 * @param <D> what they receive
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each failure ends the ticket, or is the queue's to notice.
public final class QueueTicket<U, D> implements AutoCloseable {
    /** The ticket has ended with no match. */
    public static final class NoMatch extends RuntimeException {
        private final Stage stage;

        NoMatch(Stage stage, String reason) {
            super(reason.isEmpty() ? stage.toString() : stage + ": " + reason, null, false, false);
            this.stage = stage;
        }

        /** Cancelled, timed out, missed or failed. */
        public Stage stage() {
            return stage;
        }
    }

    private static final Set<Reason.Code> REFUSALS =
            Set.of(Reason.Code.REFUSED, Reason.Code.BANNED, Reason.Code.VERSION, Reason.Code.MALFORMED);

    private final Client.Builder<U, D> player;
    private final Client<Up, Down> queue;
    private final List<Consumer<Client<U, D>>> preparers = new CopyOnWriteArrayList<>();
    private final CompletableFuture<Client<U, D>> started = new CompletableFuture<>();
    private volatile boolean entered;
    private volatile Standing standing = Standing.of(Stage.WAITING, "");
    /** The room that it was last matched to, its client there, and that one's first connection; null while it waits. */
    private @Nullable Seat<U, D> seat;

    private record Seat<U, D>(String room, Client<U, D> client, CompletableFuture<Void> joined) {}

    /** @param player says which game, on which server, and as whom. The client for the match is built from it, and its options count unless the seek has some. */
    public QueueTicket(Client.Builder<U, D> player, Seek seek) {
        this.player = player;
        Seek whole = seek.options() != null
                ? seek
                : player.options().map(seek::withOptions).orElse(seek);
        this.queue = player.sibling(QueueProtocol.endpointOf(player.endpoint()))
                .room(QueueProtocol.ROOM)
                .connectMessage(
                        whole.ticket() != null
                                ? whole
                                : whole.named(UUID.randomUUID().toString()))
                .build();
        queue.on(Standing.class, this::follow);
        queue.onState((state, why) -> {
            if (state == State.CLOSED) {
                Reason reason = why.orElseThrow();
                fail(new NoMatch(reason.code() == Reason.Code.LEFT ? Stage.CANCELLED : Stage.FAILED, reason.message()));
            }
        });
    }

    /** Is given the game's client before it connects, to add listeners. That happens again if a match does not start. */
    public QueueTicket<U, D> onMatched(Consumer<Client<U, D>> prepare) {
        preparers.add(prepare);
        return this;
    }

    public Subscription onStanding(Consumer<Standing> listener) {
        return queue.on(Standing.class, listener);
    }

    public Subscription onProgress(Consumer<Progress> listener) {
        return queue.on(Progress.class, listener);
    }

    /** Hears of the game's messages of this type that are {@linkplain dev.statewire.room.Backend#send sent to the player} meanwhile. */
    public <M extends D> Subscription on(Class<M> type, Consumer<M> listener) {
        return queue.on(
                Notice.class,
                notice -> player.endpoint()
                        .read(notice.type(), notice.message())
                        .filter(type::isInstance)
                        .map(type::cast)
                        .ifPresent(listener));
    }

    /** Enters the queue. Gives the game's client once all players are in the room, or fails with a {@link NoMatch}. */
    public CompletableFuture<Client<U, D>> enter() {
        if (entered) {
            return started.copy();
        }
        entered = true;
        queue.connect().whenComplete((connected, failure) -> {
            if (failure != null) {
                fail(new NoMatch(Stage.FAILED, Causes.describe(failure)));
            }
        });
        return started.copy();
    }

    /** As the queue has last said. */
    public Standing standing() {
        return standing;
    }

    /**
     * Gives true if the ticket has ended with no match, and false if one had just formed. That one then goes ahead, if all
     * come. With no link, it waits for one.
     */
    public CompletableFuture<Boolean> cancel() {
        if (!entered) {
            close();
            return completedFuture(true);
        }
        return queue.request(new Cancel())
                .answer()
                .thenApply(now -> now.stage().isFinal() && now.stage() != Stage.STARTED)
                .exceptionallyCompose(failure -> {
                    if (standing.stage().isFinal() || queue.state() == State.CLOSED) {
                        return completedFuture(standing.stage() != Stage.STARTED);
                    }
                    boolean rejected = Causes.find(failure, Call.Failed.class)
                            .filter(failed -> failed.outcome() == Call.Outcome.REJECTED)
                            .isPresent();
                    return rejected ? failedFuture(failure) : cancel();
                });
    }

    /** Leaves the queue, and a match that has yet to start. */
    @Override
    public void close() {
        queue.close();
    }

    private synchronized void follow(Standing now) {
        standing = now;
        if (started.isDone()) {
            return;
        } else if (seat != null && !seat.room().equals(now.room())) {
            leaveSeat();
        }
        if (seat == null && now.room() != null) {
            Client<U, D> client = player.forRoom(now.room()).build();
            preparers.forEach(prepare -> prepare.accept(client));
            seat = new Seat<>(now.room(), client, client.connect());
            seat.joined().whenComplete((joined, failure) -> turnedAway(client));
        }
        if (now.stage() == Stage.STARTED) {
            Seat<U, D> own = requireNonNull(seat);
            own.joined().whenComplete((joined, failure) -> {
                if (failure == null) {
                    started.complete(own.client());
                    queue.close();
                } else {
                    fail(new NoMatch(Stage.FAILED, Causes.describe(failure)));
                }
            });
        } else if (now.stage().isFinal()) {
            fail(new NoMatch(now.stage(), now.reason()));
        }
    }

    /** Ends the ticket if the room will not have the player. The queue speaks for any other failure. */
    private synchronized void turnedAway(Client<U, D> client) {
        client.reason()
                .filter(why -> seat != null && seat.client() == client && REFUSALS.contains(why.code()))
                .ifPresent(why -> fail(new NoMatch(Stage.FAILED, why.message())));
    }

    private synchronized void fail(NoMatch why) {
        if (started.completeExceptionally(why)) {
            leaveSeat();
            queue.close();
        }
    }

    private synchronized void leaveSeat() {
        if (seat != null) {
            seat.client().close();
            seat = null;
        }
    }
}
