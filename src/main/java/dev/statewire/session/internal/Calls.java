package dev.statewire.session.internal;

import dev.statewire.session.Call.Outcome;
import dev.statewire.session.Status;
import dev.statewire.transport.internal.Alarm;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The requests that one session awaits. A call leaves this table as it ends, so it ends once. */
final class Calls {
    private final Set<PendingCall<?>> waiting = new LinkedHashSet<>();
    private final Map<Long, PendingCall<?>> byId = new HashMap<>();

    /** No later than the first deadline; it is not raised when a call is answered. */
    private long deadlineNs = Alarm.NEVER;

    void add(PendingCall<?> call) {
        waiting.add(call);
        deadlineNs = Math.min(deadlineNs, call.deadlineNs);
    }

    void numbered(PendingCall<?> call, long id) {
        if (waiting.contains(call)) {
            call.id = id;
            byId.put(id, call);
        }
    }

    /** Takes the call that a reply is for; null if it has ended. */
    @Nullable
    PendingCall<?> take(long id) {
        PendingCall<?> call = byId.remove(id);
        waiting.remove(call);
        return call;
    }

    void fail(PendingCall<?> call, Outcome how, String reason, Executor callbacks) {
        if (waiting.remove(call)) {
            byId.remove(call.id);
            call.fail(how, reason, callbacks);
        }
    }

    void failAll(String reason, Executor callbacks) {
        List.copyOf(waiting).forEach(call -> fail(call, Outcome.UNKNOWN, reason, callbacks));
    }

    void failDelivered(String reason, Executor callbacks) {
        waiting.stream()
                .filter(call -> call.request.status() == Status.DELIVERED)
                .toList()
                .forEach(call -> fail(call, Outcome.UNKNOWN, reason, callbacks));
    }

    long deadlineNs() {
        return deadlineNs;
    }

    /** Ends the calls that are overdue, and gives them. */
    List<PendingCall<?>> expire(long nowNs, Executor callbacks) {
        List<PendingCall<?>> overdue = new ArrayList<>();
        deadlineNs = Alarm.NEVER;
        for (PendingCall<?> call : waiting) {
            if (call.deadlineNs <= nowNs) {
                overdue.add(call);
            } else {
                deadlineNs = Math.min(deadlineNs, call.deadlineNs);
            }
        }
        overdue.forEach(call -> fail(call, Outcome.TIMED_OUT, "no reply in time", callbacks));
        return overdue;
    }
}
