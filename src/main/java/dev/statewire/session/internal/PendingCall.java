package dev.statewire.session.internal;

import dev.statewire.session.Call;
import dev.statewire.session.Delivery;
import dev.statewire.update.Outcome;
import java.lang.reflect.Type;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** A request that this side sent. */
final class PendingCall<R> implements Call<R> {
    final Outgoing request;
    final Type answerType;
    final long deadlineNs;

    /** {@link MessageId#NONE} until the request is first written. */
    long id = MessageId.NONE;

    private final CompletableFuture<R> answer = new CompletableFuture<>();
    private volatile Outcome outcome = Outcome.WAITING;

    PendingCall(Outgoing request, Type answerType, long deadlineNs) {
        this.request = request;
        this.answerType = answerType;
        this.deadlineNs = deadlineNs;
    }

    @SuppressWarnings({"unchecked", "NullAway"}) // It was decoded as answerType, and null means acknowledged.
    void succeed(@Nullable Object value, Executor callbacks) {
        outcome = value == null ? Outcome.ACKNOWLEDGED : Outcome.ANSWERED;
        callbacks.execute(() -> answer.complete((R) value));
    }

    void fail(Outcome how, String reason, Executor callbacks) {
        outcome = how;
        callbacks.execute(() -> answer.completeExceptionally(new Failed(how, reason)));
    }

    @Override
    public Outcome outcome() {
        return outcome;
    }

    @Override
    public Delivery delivery() {
        return request;
    }

    @Override
    public CompletableFuture<R> answer() {
        return answer;
    }
}
