package dev.statewire.room;

import dev.statewire.session.Refusal;
import dev.statewire.world.Stamped;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One member's inputs that wait for their tick. */
final class TickInputs {
    private static final int MAX_WAITING = 256;

    /** An input that is stamped further ahead is applied then, so that it cannot hold up those behind it. */
    private static final int MAX_AHEAD_TICKS = 128;

    /** {@code arrived} is the tick that had last run when it came. */
    record Waiting(Stamped input, long arrived) {}

    /** In the order of their numbers. */
    final List<Waiting> waiting = new ArrayList<>(0);

    long appliedNumber;
    long appliedArrived;
    long late;

    void add(Stamped input, long tick) {
        if (input.stamp() == null || input.stamp().number() < 1 || input.stamp().number() >= 1L << 53) {
            throw new Refusal("an input needs a stamp, with a number from 1");
        } else if (waiting.size() >= MAX_WAITING) {
            throw new Refusal("too many inputs are waiting");
        }
        late += input.stamp().tick() <= tick ? 1 : 0;
        int at = waiting.size();
        while (at > 0
                && waiting.get(at - 1).input().stamp().number() > input.stamp().number()) {
            at--;
        }
        waiting.add(at, new Waiting(input, tick));
    }

    /** The next input that is due at this tick; null if there is none. */
    @Nullable
    Stamped take(long tick) {
        if (waiting.isEmpty()) {
            return null;
        }
        Waiting next = waiting.get(0);
        if (Math.min(next.input().stamp().tick(), next.arrived() + MAX_AHEAD_TICKS) > tick) {
            return null;
        }
        waiting.remove(0);
        if (next.input().stamp().number() > appliedNumber) {
            appliedNumber = next.input().stamp().number();
            appliedArrived = next.arrived();
        }
        return next.input();
    }
}
