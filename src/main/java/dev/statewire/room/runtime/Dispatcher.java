package dev.statewire.room.runtime;

import dev.statewire.room.EffectFailed;
import dev.statewire.room.NoShow;
import dev.statewire.room.WorkFailed;
import dev.statewire.room.call.Reply;
import dev.statewire.room.quota.Ledger;
import dev.statewire.session.Reason;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Refusal;
import dev.statewire.session.internal.MessageId;
import java.util.function.Consumer;

/** What each input does: the room's own bookkeeping, and then its handlers. A handler's failure stops here. */
record Dispatcher(
        Handlers handlers,
        Members members,
        Seating seating,
        IncomingCalls incomingCalls,
        OutgoingCalls outgoingCalls,
        RoomWorld world,
        Timers timers,
        Ticks ticks,
        FeedRelease releases,
        Ledger ledger,
        RoomLog log,
        Consumer<Reason> close) {
    void run(Input input) {
        try {
            handle(input);
        } catch (Refusal refusal) {
            refuse(input, String.valueOf(refusal.getMessage()));
        } catch (Throwable failure) {
            log.error("the handler of " + input.describe() + " failed", failure);
            refuse(input, "the handler failed");
        }
        ledger.rest();
        if (handlers.followsEachInput()) {
            handlers.runAfterEach(failure -> log.error("a handler that follows each input failed", failure));
        }
    }

    private void handle(Input input) {
        if (input instanceof Input.Message message) {
            deliver(message);
        } else if (input instanceof Input.Tick) {
            ticks.run(input);
        } else if (input instanceof Input.Event event) {
            deliver(event);
        } else if (input instanceof Input.Called call) {
            incomingCalls.run(call);
        } else if (input instanceof Input.Answered answered) {
            outgoingCalls.run(answered);
        } else if (input instanceof Input.Callback callback) {
            callback.callback().run();
        } else if (input instanceof Input.Left leave) {
            leave(leave);
        } else if (input instanceof Input.Joined join) {
            join(join);
        } else {
            if (input instanceof Input.Presence change) {
                setPresence(change.seat(), change.connected());
            } else if (input instanceof Input.Released release) {
                releases.apply(release.release());
            }
            handlers.run(input);
        }
    }

    /** @param reason what the client may be told */
    private void refuse(Input input, String reason) {
        if (input instanceof Input.Message message) {
            message.from().reject(message.request(), reason);
        } else if (input instanceof Input.Joined join) {
            members.unseat(join.seat(), Code.REFUSED.because(reason));
            world.forget(join.seat());
        } else if (input instanceof Input.Called call) {
            call.reply().accept(Reply.rejected(reason));
        } else if (input instanceof Input.Created) {
            close.accept(Code.REFUSED.because(reason));
        }
    }

    private void deliver(Input.Message message) {
        Consumer<Input.Message> handler = handlers.forMessage(message.type());
        if (handler == null) {
            log.warn("there is no handler for " + message.type().name());
            throw new Refusal("the room does not handle " + message.type().name());
        }
        Seat from = message.from();
        if (from.profile().spectator() && !seating.hearsFromSpectators(message.message())) {
            throw new Refusal("a spectator cannot send " + message.type().name());
        }
        try {
            ledger.receive(from.tab(), message.message());
        } catch (Refusal overQuota) {
            if (message.request() == MessageId.NONE) { // Its sender could not know otherwise.
                members.remove(from, Code.REFUSED.because(String.valueOf(overQuota.getMessage())));
            }
            throw overQuota;
        }
        ledger.actFor(from.tab(), true);
        handler.accept(message);
    }

    private void deliver(Input.Event event) {
        Object data = event.data();
        if (event.timer() != null) {
            timers.cancel(event.timer());
        }
        if (data instanceof NoShow missing && event.timer() != null && !seating.lapse(missing)) {
            return;
        }
        Consumer<Object> handler = handlers.forEvent(data);
        if (handler != null) {
            handler.accept(data);
        } else if (!(data instanceof WorkFailed) && !(data instanceof EffectFailed) && !(data instanceof NoShow)) {
            log.warn("there is no handler for events of " + data.getClass().getName());
        }
    }

    private void setPresence(Seat seat, boolean connected) {
        seat.connected = connected;
        seat.change();
        if (connected) {
            seat.inputs().linked(world.tick(), timers.tickRate());
        }
        world.refresh(seat);
    }

    private void join(Input.Joined join) {
        Seat seat = join.seat();
        ledger.actFor(seat.tab(), false);
        setPresence(seat, true);
        seating.arrived(seat.profile());
        handlers.run(join);
    }

    private void leave(Input.Left leave) {
        leave.seat().connected = false;
        ledger.actFor(leave.seat().tab(), false);
        try {
            handlers.run(leave);
        } finally {
            world.forget(leave.seat());
        }
    }
}
