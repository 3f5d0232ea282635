package dev.statewire.room.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.statewire.endpoint.MessageType;
import dev.statewire.endpoint.MessageTypes;
import dev.statewire.internal.Json;
import dev.statewire.internal.Text;
import dev.statewire.room.Denied;
import dev.statewire.room.Idempotent;
import dev.statewire.room.SendTo;
import dev.statewire.room.call.Envelope;
import dev.statewire.room.call.Reply;
import dev.statewire.session.Call;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Refusal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs the calls that come to one room, each once, and replies when that is stored. Used on the room's thread. */
public final class IncomingCalls {
    private record Handler(Class<?> type, Function<Object, @Nullable Object> run) {}

    private final RoomDefinition definition;
    private final RoomLoop loop;
    private final InputQueue inputs;
    private final OutputGate gate;
    private final Members members;
    private final CallReceipts receipts = new CallReceipts();
    /** By the simple name of their type. */
    private final Map<String, Handler> handlers = new HashMap<>(0);

    IncomingCalls(RoomDefinition definition, RoomLoop loop, InputQueue inputs, OutputGate gate, Members members) {
        this.definition = definition;
        this.loop = loop;
        this.inputs = inputs;
        this.gate = gate;
        this.members = members;
    }

    public void on(Class<?> type, Function<Object, @Nullable Object> handler) {
        if (handlers.putIfAbsent(type.getSimpleName(), new Handler(type, handler)) != null) {
            throw new IllegalStateException("a call named " + type.getSimpleName() + " has a handler already");
        }
    }

    public CallReceipts receipts() {
        return receipts;
    }

    /** The result fails if the room has left this server, or is too busy. The call may then be repeated. */
    public CompletableFuture<Reply> receive(Envelope call) {
        loop.serves();
        inputs.drain();
        if (loop.hasEnded() || gate.isCrowded() || !inputs.isIdle()) {
            return failedFuture(new Denied(Code.UNAVAILABLE, "the room is leaving or is busy"));
        }
        CompletableFuture<Reply> result = new CompletableFuture<>();
        Optional<Reply> known =
                call.type().isEmpty() ? Optional.of(Reply.ACKNOWLEDGED) : receipts.replyTo(call, loop.wallClock());
        if (known.isPresent()) {
            replyOnceStored(result, known.get());
        } else {
            inputs.addNow(new Input.Called(call.type(), call.body(), reply -> {
                Handler handler = handlerOf(call.type());
                if (handler != null && !Idempotent.class.isAssignableFrom(handler.type())) {
                    receipts.add(call, reply, loop.wallClock());
                }
                replyOnceStored(result, reply);
            }));
        }
        return result;
    }

    /**
     * For a room that has closed, and stays for its effects. They may be calls that wait for this one's answer.
     *
     * @param refuses whether a call that it has not handled is told that there is no room, and not to try again
     */
    public CompletableFuture<Reply> receiveClosed(Envelope call, boolean refuses) {
        inputs.drain();
        Optional<Reply> reply = receipts.replyTo(call, loop.wallClock())
                .or(() -> refuses ? Optional.of(Reply.noRoom(requireNonNull(call.room()))) : Optional.empty());
        if (reply.isEmpty()) {
            return failedFuture(new Denied(Code.UNAVAILABLE, "the room is closing"));
        }
        CompletableFuture<Reply> result = new CompletableFuture<>();
        replyOnceStored(result, reply.get());
        return result;
    }

    private void replyOnceStored(CompletableFuture<Reply> result, Reply reply) {
        gate.await(new OutputGate.Waiter() {
            @Override
            public void release() {
                loop.execute(() -> result.complete(reply));
            }

            @Override
            public void abandon() {
                loop.execute(() -> result.completeExceptionally(new Denied(Code.UNAVAILABLE, "the room is moving")));
            }
        });
    }

    private @Nullable Handler handlerOf(String name) {
        Handler own = handlers.get(name);
        return own == null && name.equals(SendTo.class.getSimpleName())
                ? new Handler(SendTo.class, call -> sendOn((SendTo) call))
                : own;
    }

    /** As an input. A failure is the dispatcher's to report. */
    void run(Input.Called call) {
        Handler handler = handlerOf(call.type());
        if (handler == null) {
            throw new Refusal("the room does not answer " + Text.quoted(call.type()));
        }
        Object answer = handler.run().apply(Envelope.decode(call.body(), handler.type()));
        if (answer == null) {
            call.reply().accept(Reply.ACKNOWLEDGED);
            return;
        }
        byte[] json = Json.bytes(answer, requireNonNull(MessageTypes.answerOf(handler.type())));
        int maxBytes = definition.limits().maxMessageBytes();
        if (json.length > maxBytes) {
            throw new IllegalArgumentException(
                    "the answer's " + json.length + " bytes are over the limit of " + maxBytes);
        }
        call.reply().accept(new Reply(Call.Outcome.ANSWERED, new String(json, UTF_8)));
    }

    private int sendOn(SendTo call) {
        MessageType type = definition.messages().outbound().named(call.type());
        if (type == null || type.answer() != null) {
            throw new Refusal("the endpoint sends no message " + Text.quoted(call.type()));
        }
        Object message = Envelope.decode(String.valueOf(call.message()), type.javaType());
        List<Seat> seats = members.withIdentity(call.player());
        seats.forEach(seat -> seat.<Object, Object>member().send(message));
        return seats.size();
    }
}
