package dev.statewire.room;

import dev.statewire.endpoint.MessageType;
import dev.statewire.session.Reason;
import dev.statewire.session.Refusal;
import dev.statewire.session.Undelivered;
import dev.statewire.session.internal.Messages;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/** The code that a room has registered, and which of it each input runs. */
final class Handlers<U, D> {
    final List<Runnable> created = new ArrayList<>();
    final List<Consumer<Member<U, D>>> joined = new ArrayList<>();
    final List<BiConsumer<Member<U, D>, Reason>> left = new ArrayList<>();
    final List<BiConsumer<Member<U, D>, Boolean>> presence = new ArrayList<>();
    final Map<Class<?>, Consumer<Object>> events = new LinkedHashMap<>();
    final List<LongConsumer> ticks = new ArrayList<>();
    final List<Consumer<Member<U, D>>> drained = new ArrayList<>();
    final List<BiConsumer<Member<U, D>, Undelivered<D>>> undelivered = new ArrayList<>();
    final List<Runnable> closed = new ArrayList<>();

    private final IdentityHashMap<MessageType, Consumer<Input.Message<U, D>>> byType = new IdentityHashMap<>(4);
    private final Messages messages;
    private final RoomLog log;
    private long tick;

    Handlers(Messages messages, RoomLog log) {
        this.messages = messages;
        this.log = log;
    }

    void handle(Class<?> javaType, Consumer<Input.Message<U, D>> handler) {
        List<MessageType> types = messages.inbound().extending(javaType);
        if (types.isEmpty()) {
            throw new IllegalArgumentException(javaType.getName() + " is not sent by this endpoint's clients");
        }
        for (MessageType type : types) {
            if (byType.putIfAbsent(type, handler) != null) {
                throw new IllegalStateException(type.name() + " has a handler already");
            }
        }
    }

    /** Throws whatever the room's code throws. */
    void run(Input<U, D> input) {
        if (input instanceof Input.Message<U, D> message) {
            handlerOf(message.type()).accept(message);
        } else if (input instanceof Input.Tick) {
            tick++;
            ticks.forEach(handler -> handler.accept(tick));
        } else if (input instanceof Input.Event<U, D> event) {
            deliver(event.data());
        } else if (input instanceof Input.Callback<U, D> callback) {
            callback.callback().run();
        } else if (input instanceof Input.Joined<U, D> join) {
            joined.forEach(handler -> handler.accept(join.member()));
        } else if (input instanceof Input.Left<U, D> leave) {
            left.forEach(handler -> handler.accept(leave.member(), leave.reason()));
        } else if (input instanceof Input.Presence<U, D> change) {
            presence.forEach(handler -> handler.accept(change.member(), change.connected()));
        } else if (input instanceof Input.Drained<U, D> drain) {
            drained.forEach(handler -> handler.accept(drain.member()));
        } else if (input instanceof Input.Failed<U, D> failed) {
            @SuppressWarnings("unchecked") // It was a D when it was encoded.
            D message = (D) messages.recover(failed.message());
            Undelivered<D> report = new Undelivered<>(message, failed.status(), failed.problem());
            undelivered.forEach(handler -> handler.accept(failed.member(), report));
        } else {
            (input instanceof Input.Created ? created : closed).forEach(Runnable::run);
        }
    }

    private Consumer<Input.Message<U, D>> handlerOf(MessageType type) {
        Consumer<Input.Message<U, D>> handler = byType.get(type);
        if (handler == null) {
            log.warn("there is no handler for " + type.name());
            throw new Refusal("the room does not handle " + type.name());
        }
        return handler;
    }

    private void deliver(Object event) {
        Consumer<Object> handler = events.get(event.getClass());
        if (handler == null) {
            handler = events.entrySet().stream()
                    .filter(entry -> entry.getKey().isInstance(event))
                    .map(Map.Entry::getValue)
                    .findFirst()
                    .orElse(null);
        }
        if (handler != null) {
            handler.accept(event);
        } else if (!(event instanceof WorkFailed)) {
            log.warn("there is no handler for events of " + event.getClass().getName());
        }
    }
}
