package dev.statewire.room.placement;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.endpoint.Address;
import dev.statewire.internal.Causes;
import dev.statewire.internal.Lazy;
import dev.statewire.room.Denied;
import dev.statewire.room.call.CallSender;
import dev.statewire.room.call.Creation;
import dev.statewire.room.call.Envelope;
import dev.statewire.room.call.Reply;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.session.Call;
import dev.statewire.session.Call.Outcome;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.transport.Loop;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;

/** Takes each call to its room, on this server or another, and tries again while that moves. Safe for any thread. */
@SuppressWarnings("FutureReturnValueIgnored") // Each attempt handles both of its outcomes.
public final class CallRouter implements CallSender {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    /** A server that is paused takes a call and says nothing. */
    private static final Duration ATTEMPT = Duration.ofSeconds(3);

    private static final long FIRST_RETRY_NS = 50_000_000;
    private static final long MAX_RETRY_NS = 500_000_000;

    private final Placement placement;
    private final Map<String, RoomDefinition> definitions;
    private final Supplier<Loop> loop;

    /** @param definitions by their endpoints' names */
    public CallRouter(Placement placement, Map<String, RoomDefinition> definitions, Supplier<Loop> loops) {
        this.placement = placement;
        this.definitions = definitions;
        this.loop = new Lazy<>(loops);
    }

    @Override
    public CompletableFuture<Reply> send(Envelope call) {
        Address room = requireNonNull(call.room());
        return definitions.containsKey(room.endpoint())
                ? retry(attempts -> attempt(call, attempts.handedOver))
                : completedFuture(new Reply(Outcome.NOT_SENT, "there is no endpoint " + room.endpoint()));
    }

    private CompletableFuture<Reply> attempt(Envelope call, AtomicInteger handedOver) {
        boolean mayHaveRun = handedOver.get() > 0;
        return deliver(call, handedOver::incrementAndGet, true)
                .thenApply(reply -> mayHaveRun ? reply.toRepeat() : reply);
    }

    /** Repeats a question to the store as it does a call. */
    public <T> CompletableFuture<T> ask(Supplier<CompletableFuture<T>> question) {
        return retry(attempts -> question.get());
    }

    private <T> CompletableFuture<T> retry(Function<Attempts<?>, CompletableFuture<T>> attempt) {
        if (!placement.isAccepting()) {
            return failedFuture(new Call.Failed(Outcome.TIMED_OUT, "the server is stopped"));
        }
        Attempts<T> attempts = new Attempts<>(attempt);
        loop.get().execute(attempts::next);
        return attempts.result;
    }

    /** For a call that another server has passed on. That one tries again. */
    public CompletableFuture<byte[]> receive(byte[] bytes) {
        return deliver(Envelope.read(bytes), () -> {}, false).thenApply(Reply::toBytes);
    }

    private CompletableFuture<Reply> deliver(Envelope call, Runnable onLeaving, boolean mayPassOn) {
        Address address = requireNonNull(call.room());
        RoomDefinition definition =
                requireNonNull(definitions.get(address.endpoint()), "this server lacks the endpoint");
        Creation creation =
                call.creation() == null && !call.existing() && definition.type().createOnCall()
                        ? Creation.ON_CALL
                        : call.creation();
        Lookup lookup = new Lookup(
                definition,
                address,
                creation != null,
                !mayPassOn,
                creation == null ? null : creation.sponsor(),
                creation);
        return placement
                .notRunning(address)
                .map(room -> room.callIfClosed(call, creation != null))
                .orElseGet(() -> completedFuture(Optional.empty()))
                .thenCompose(reply -> reply.map(CompletableFuture::completedFuture)
                        .orElseGet(() -> deliver(call, lookup, onLeaving, mayPassOn)));
    }

    private CompletableFuture<Reply> deliver(Envelope call, Lookup lookup, Runnable onLeaving, boolean mayPassOn) {
        Creation creation = lookup.creation();
        return placement
                .locate(lookup)
                .thenCompose(found -> {
                    if (found instanceof Location.Local local) {
                        onLeaving.run();
                        return local.room().satisfies(creation)
                                ? local.room().call(call)
                                : completedFuture(Reply.EXISTS);
                    } else if (found instanceof Location.Refused refused) {
                        Reason why = refused.why().reason();
                        return why.code() != Code.REFUSED && refused.asker().equals(lookup.asker())
                                ? completedFuture(new Reply(Outcome.NOT_SENT, why.message()))
                                : failedFuture(refused.why());
                    } else if (found instanceof Location.Remote remote && mayPassOn) {
                        onLeaving.run();
                        return remote.owner().calls().apply(call.toBytes()).thenApply(Reply::read);
                    }
                    return found instanceof Location.Nowhere && creation == null
                            ? completedFuture(Reply.noRoom(lookup.address()))
                            : failedFuture(new Denied(Code.UNAVAILABLE, "the room is moving"));
                })
                .exceptionallyCompose(failure -> Causes.find(failure, Denied.class)
                        .filter(denied -> denied.reason().code() == Code.REFUSED)
                        .map(refused ->
                                completedFuture(Reply.rejected(refused.reason().message())))
                        .orElseGet(() -> failedFuture(failure)));
    }

    /** Those at one call. Used on the router's loop. */
    private final class Attempts<T> {
        final CompletableFuture<T> result = new CompletableFuture<>();
        /** How many have been handed to the room, or to its server. */
        final AtomicInteger handedOver = new AtomicInteger();

        private int failures;
        private final Function<Attempts<?>, CompletableFuture<T>> attempt;
        private final long deadlineNs = loop.get().nowNs() + PATIENCE.toNanos();

        Attempts(Function<Attempts<?>, CompletableFuture<T>> attempt) {
            this.attempt = attempt;
        }

        void next() {
            CompletableFuture<T> outcome = completedFuture(this).thenCompose(attempt);
            Loop.Timer timeout = loop.get()
                    .schedule(
                            ATTEMPT.toNanos(),
                            () -> outcome.completeExceptionally(new IOException("the room has not answered")));
            outcome.whenCompleteAsync(
                    (value, failure) -> {
                        timeout.cancel();
                        if (failure == null) {
                            result.complete(value);
                        } else {
                            failed(failure);
                        }
                    },
                    loop.get());
        }

        private void failed(Throwable why) {
            if (placement.isAccepting() && loop.get().nowNs() < deadlineNs) {
                loop.get().schedule(Math.min(MAX_RETRY_NS, FIRST_RETRY_NS << Math.min(failures, 8)), this::next);
                failures++;
            } else {
                result.completeExceptionally(new Call.Failed(Outcome.TIMED_OUT, Causes.describe(why)));
            }
        }
    }
}
