package dev.statewire.room.quota;

import static java.util.Objects.requireNonNull;

import dev.statewire.internal.LogThrottle;
import dev.statewire.internal.Text;
import dev.statewire.room.Denied;
import dev.statewire.session.Reason.Code;
import java.time.InstantSource;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** Counts and logs what the limits have turned away. Safe for any thread. */
public final class Refusals {
    private record Tally(LongAdder count, LogThrottle log) {}

    private final Map<Quota, Tally> tallies = new EnumMap<>(Quota.class);

    Refusals(InstantSource clock) {
        System.Logger log = System.getLogger("dev.statewire.room");
        Stream.of(Quota.values())
                .forEach(quota -> tallies.put(quota, new Tally(new LongAdder(), new LogThrottle(log, clock))));
    }

    /** Gives what to tell the client. {@code whom} is for the log. */
    public String add(Quota quota, long limit, String whom) {
        return add(quota, quota.reached(limit), whom);
    }

    String add(Quota quota, String why, String whom) {
        Tally tally = requireNonNull(tallies.get(quota));
        tally.count().increment();
        tally.log()
                .warn(() ->
                        "Refused " + Text.printable(whom) + ": " + why + " (statewire.limits." + quota.setting() + ")");
        return why;
    }

    /** For a client that may try again. */
    public Denied deny(Quota quota, long limit, String whom) {
        return new Denied(Code.UNAVAILABLE, add(quota, limit, whom));
    }

    public long count(Quota quota) {
        return requireNonNull(tallies.get(quota)).count().sum();
    }
}
