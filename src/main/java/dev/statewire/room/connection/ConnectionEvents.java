package dev.statewire.room.connection;

import dev.statewire.room.runtime.Handlers;
import dev.statewire.room.runtime.Input;
import dev.statewire.room.runtime.InputQueue;
import dev.statewire.room.runtime.Members;
import dev.statewire.room.runtime.OutputGate;
import dev.statewire.room.runtime.RoomDefinition;
import dev.statewire.room.runtime.RoomLog;
import dev.statewire.room.runtime.RoomLoop;
import dev.statewire.room.runtime.RunAhead;
import dev.statewire.room.runtime.Seat;
import dev.statewire.session.Drop;
import dev.statewire.session.Reason.Code;
import dev.statewire.session.Status;
import dev.statewire.session.Undelivered;
import dev.statewire.session.internal.Outgoing;
import dev.statewire.world.Stamped;

/** Turns what happens on a room's connections into its inputs, its counts and its log. */
record ConnectionEvents(
        InputQueue inputs,
        Members members,
        Handlers handlers,
        RoomDefinition definition,
        RoomLoop loop,
        OutputGate gate,
        RunAhead ahead,
        RoomLog log) {
    /** Says whether the room still runs, and so may be given what the payload holds. */
    boolean onReceived(int bytes, long nowNs) {
        boolean serves = loop.serves(nowNs);
        if (serves) {
            loop.advance(nowNs);
            definition.metrics().bytesIn.add(bytes);
        }
        return serves;
    }

    /** Whether it is a stamped input, in a room whose states go ahead. */
    boolean goesAhead(Object message) {
        return message instanceof Stamped && handlers.stepFor(message.getClass()) != null && ahead.allowsStates();
    }

    void onMessage(Input.Message message) {
        definition.metrics().messagesIn.increment();
        inputs.add(message);
    }

    void onSent(int bytes) {
        definition.metrics().messagesOut.increment();
        definition.metrics().bytesOut.add(bytes);
    }

    void onDropped(Drop reason) {
        if (!loop.hasMoved()) {
            definition.metrics().count(reason);
        }
    }

    void onEnd(Seat seat, Code code, String why) {
        if (code == Code.MALFORMED) {
            log.warnOfClient("closed the connection of " + seat.id() + ": " + why);
        }
        members.remove(seat, code.because(why));
    }

    /** Tells the room's code; or else the log, if {@code mayWarn}. Says whether it did the latter. */
    boolean onUndelivered(Seat seat, Outgoing message, Status status, String problem, boolean mayWarn) {
        if (handlers.handles(Input.Failed.class)) {
            Object lost = definition.messages().recover(message);
            inputs.addLater(new Input.Failed(seat, new Undelivered<>(lost, status, problem)));
        } else if (mayWarn && !seat.hasEnded() && !handlers.handles(Input.Drained.class) && !message.isReplaceable()) {
            log.warn("a message to " + seat.id() + " was not sent: " + problem + " (see Room.onUndelivered)");
            return true;
        }
        return false;
    }
}
