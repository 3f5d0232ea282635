package dev.statewire.room;

import dev.statewire.endpoint.Address;
import dev.statewire.session.Call;
import org.jspecify.annotations.Nullable;

/**
 * How one of a room's {@linkplain Calls#call calls} has ended.
 *
 * @param from the room that was called
 * @param outcome answered, acknowledged or rejected; not sent if there is no such room; unknown if it has gone meanwhile
 * @param value null unless it was answered
 * @param problem empty unless it has failed
 */
public record Answer<R>(
        Address from, Call.Outcome outcome, @Nullable R value, String problem) {
    /** Whether the other room has handled the call, and not rejected it. */
    public boolean succeeded() {
        return outcome == Call.Outcome.ANSWERED || outcome == Call.Outcome.ACKNOWLEDGED;
    }
}
