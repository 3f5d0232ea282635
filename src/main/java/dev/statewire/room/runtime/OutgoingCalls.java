package dev.statewire.room.runtime;

import static java.util.Objects.requireNonNull;

import dev.statewire.endpoint.Address;
import dev.statewire.endpoint.RoomOptions;
import dev.statewire.internal.Causes;
import dev.statewire.room.Answer;
import dev.statewire.room.SendTo;
import dev.statewire.room.call.CallSender;
import dev.statewire.room.call.Creation;
import dev.statewire.room.call.Envelope;
import dev.statewire.room.call.Reply;
import dev.statewire.session.Call;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The calls that one room makes. Each is one of its {@link Effects}, and so goes out once it is stored. Those to one room go
 * one at a time, in order. Used on the room's thread.
 */
public final class OutgoingCalls {
    private static final long RETRY_NS = 1_000_000_000;

    private record Listener(Class<?> type, BiConsumer<Object, Answer<?>> hear) {}

    private final RoomLoop loop;
    private final OutputGate gate;
    private final Effects effects;
    private final RoomLog log;
    private final CallSender sender;
    private final int maxBytes;
    /** The first of each is under way. The calls for players have the one with no room. */
    private final Map<Optional<Address>, Queue<Envelope>> lanes = new HashMap<>(0);
    /** By the simple name of their call's type. */
    private final Map<String, Listener> listeners = new HashMap<>(0);

    /** The keys of those that this run has made, and that have had no attempt. Any other may have arrived. */
    private final Set<String> untried = new HashSet<>(0);

    OutgoingCalls(RoomLoop loop, OutputGate gate, Effects effects, RoomLog log, CallSender sender, int maxBytes) {
        this.loop = loop;
        this.gate = gate;
        this.effects = effects;
        this.log = log;
        this.sender = sender;
        this.maxBytes = maxBytes;
        effects.onCallStored(this::enqueue);
    }

    public void call(Address room, Object call) {
        effects.addCall(key -> accepted(Envelope.of(room, key, true, call, null)));
    }

    public void create(Address room, @Nullable Object options, @Nullable String sponsor, Object call) {
        String json = RoomOptions.encode(options);
        effects.addCall(
                key -> accepted(Envelope.of(room, key, true, call, new Creation(json, key, false, true, sponsor))));
    }

    public void send(String player, Object message) {
        SendTo call = SendTo.of(player, message);
        effects.addCall(key -> accepted(Envelope.of(null, key, true, call, null)));
    }

    private Envelope accepted(Envelope call) {
        call.oversize(maxBytes).ifPresent(problem -> {
            throw new IllegalArgumentException(problem);
        });
        untried.add(call.key());
        return call;
    }

    public void onAnswer(Class<?> type, BiConsumer<Object, Answer<?>> listener) {
        if (listeners.putIfAbsent(type.getSimpleName(), new Listener(type, listener)) != null) {
            throw new IllegalStateException("the answers to " + type.getSimpleName() + " have a handler already");
        }
    }

    private void enqueue(Envelope call) {
        Queue<Envelope> lane = lanes.computeIfAbsent(Optional.ofNullable(call.room()), first -> new ArrayDeque<>(1));
        lane.add(call);
        if (lane.size() == 1) {
            attempt(lane);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled.
    private void attempt(Queue<Envelope> lane) {
        loop.serves();
        if (!loop.hasMoved()) {
            boolean isFirst = untried.remove(lane.element().key());
            sender.send(lane.element())
                    .thenApply(reply -> isFirst ? reply : reply.toRepeat())
                    .whenCompleteAsync((reply, failure) -> ended(lane, reply, failure), loop);
        }
    }

    private void ended(Queue<Envelope> lane, @Nullable Reply reply, @Nullable Throwable failure) {
        if (failure != null && gate.holds()) {
            loop.schedule(RETRY_NS, () -> attempt(lane));
            return;
        }
        Envelope call = lane.remove();
        // A room that is not stored has no later run in which to try again.
        Reply last =
                failure == null ? requireNonNull(reply) : new Reply(Call.Outcome.TIMED_OUT, Causes.describe(failure));
        if (lane.isEmpty()) {
            lanes.remove(Optional.ofNullable(call.room()));
        } else {
            attempt(lane);
        }
        effects.end(call.key(), new Input.Answered(call, last));
    }

    /** As an input. */
    void run(Input.Answered answered) {
        Envelope call = answered.call();
        Reply reply = answered.reply();
        Listener listener = listeners.get(call.type());
        if (listener != null && call.room() != null) {
            listener.hear()
                    .accept(
                            Envelope.decode(call.body(), listener.type()),
                            reply.toAnswer(call.room(), listener.type()));
        } else if (!reply.succeeded()) {
            log.warn("its call " + call.type() + " has failed: " + reply.text());
        }
    }
}
