package dev.statewire.room;

import dev.statewire.endpoint.MessageType;
import dev.statewire.session.Reason;
import dev.statewire.session.Refusal;
import dev.statewire.session.SignedRelease;
import dev.statewire.session.Undelivered;
import dev.statewire.world.Stamped;
import dev.statewire.world.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/** The code that a room has registered, and what each input does: the room's own bookkeeping, and then that code. */
final class Handlers<U, D> {
    final List<Runnable> created = new ArrayList<>();
    final List<Runnable> restored = new ArrayList<>();
    final List<Consumer<Member<U, D>>> joined = new ArrayList<>();
    final List<BiConsumer<Member<U, D>, Reason>> left = new ArrayList<>();
    final List<BiConsumer<Member<U, D>, Boolean>> presence = new ArrayList<>();
    final Map<Class<?>, Consumer<Object>> events = new LinkedHashMap<>();
    final Map<Class<?>, Step<Object>> steps = new HashMap<>();
    final List<LongConsumer> ticks = new ArrayList<>();
    final List<Consumer<SignedRelease>> released = new ArrayList<>();
    final List<Consumer<Member<U, D>>> drained = new ArrayList<>();
    final List<BiConsumer<Member<U, D>, Undelivered<D>>> undelivered = new ArrayList<>();
    final List<Runnable> closed = new ArrayList<>();
    final List<Runnable> moved = new ArrayList<>();

    /** A moving average of the time that a tick takes. */
    long recentTickNs;

    private final IdentityHashMap<MessageType, Consumer<Input.Message<U, D>>> byType = new IdentityHashMap<>(4);
    private final RoomHost<U, D> host;

    Handlers(RoomHost<U, D> host) {
        this.host = host;
    }

    /** Gives the message types that it now handles. */
    List<MessageType> handle(Class<?> javaType, Consumer<Input.Message<U, D>> handler) {
        List<MessageType> types = host.messages.inbound().extending(javaType);
        if (types.isEmpty()) {
            throw new IllegalArgumentException(javaType.getName() + " is not sent by this endpoint's clients");
        }
        for (MessageType type : types) {
            if (byType.putIfAbsent(type, handler) != null) {
                throw new IllegalStateException(type.name() + " has a handler already");
            }
        }
        return types;
    }

    /** Throws whatever the room's code throws. */
    void run(Input<U, D> input) {
        if (input instanceof Input.Message<U, D> message) {
            handlerOf(message.type()).accept(message);
        } else if (input instanceof Input.Tick) {
            tick();
        } else if (input instanceof Input.Event<U, D> event) {
            deliver(event);
        } else if (input instanceof Input.Callback<U, D> callback) {
            callback.callback().run();
        } else if (input instanceof Input.Joined<U, D> join) {
            join.member().inputs.linked(host.world.store.tick, host.timers.tickRate());
            host.world.refresh(join.member());
            joined.forEach(handler -> handler.accept(join.member()));
        } else if (input instanceof Input.Left<U, D> leave) {
            leave(leave.member(), leave.reason());
        } else if (input instanceof Input.Presence<U, D> change) {
            change.member().connected = change.connected();
            if (change.connected()) {
                change.member().inputs.linked(host.world.store.tick, host.timers.tickRate());
            }
            host.world.refresh(change.member());
            presence.forEach(handler -> handler.accept(change.member(), change.connected()));
        } else if (input instanceof Input.Released<U, D> release) {
            host.releases.apply(release.release());
            released.forEach(handler -> handler.accept(release.release().release()));
        } else if (input instanceof Input.Drained<U, D> drain) {
            drained.forEach(handler -> handler.accept(drain.member()));
        } else if (input instanceof Input.Failed<U, D> failed) {
            undelivered.forEach(handler -> handler.accept(failed.member(), failed.report()));
        } else if (input instanceof Input.Restored) {
            restored.forEach(Runnable::run);
        } else {
            (input instanceof Input.Created ? created : closed).forEach(Runnable::run);
        }
    }

    private void tick() {
        long startNs = host.loop.nowNs();
        long tick = ++host.world.store.tick;
        host.world.publishSoon();
        if (!steps.isEmpty()) {
            host.seats.all().forEach(seat -> applyInputs(seat.member, tick));
        }
        ticks.forEach(handler -> handler.accept(tick));
        long tookNs = host.loop.nowNs() - startNs;
        recentTickNs += (tookNs - recentTickNs) / 8;
        host.served.counters().ticks.increment();
        host.served.counters().tickNs.add(tookNs);
    }

    private void applyInputs(Member<U, D> member, long tick) {
        for (Stamped input; !member.seat.hasEnded() && (input = member.inputs.take(tick)) != null; ) {
            member.seat.onFlushNeeded();
            try {
                Objects.requireNonNull(steps.get(input.getClass())).apply(host.world.world, member.entity(), input);
            } catch (Refusal ignored) {
                // The input does nothing, and the client's prediction is rolled back.
            } catch (RuntimeException failure) {
                host.log.error("the step of an input from " + member.id() + " failed", failure);
            }
        }
    }

    private void leave(Member<U, D> member, Reason reason) {
        member.connected = false;
        try {
            left.forEach(handler -> handler.accept(member, reason));
        } finally {
            host.world.forget(member);
        }
    }

    private Consumer<Input.Message<U, D>> handlerOf(MessageType type) {
        Consumer<Input.Message<U, D>> handler = byType.get(type);
        if (handler == null) {
            host.log.warn("there is no handler for " + type.name());
            throw new Refusal("the room does not handle " + type.name());
        }
        return handler;
    }

    private void deliver(Input.Event<U, D> event) {
        Object data = event.data();
        if (event.timer() != null) {
            host.timers.cancel(event.timer());
        }
        Consumer<Object> handler = events.get(data.getClass());
        if (handler == null) {
            handler = events.entrySet().stream()
                    .filter(entry -> entry.getKey().isInstance(data))
                    .map(Map.Entry::getValue)
                    .findFirst()
                    .orElse(null);
        }
        if (handler != null) {
            handler.accept(data);
        } else if (!(data instanceof WorkFailed)) {
            host.log.warn("there is no handler for events of " + data.getClass().getName());
        }
    }
}
