package dev.statewire.client.replica;

/**
 * Tells the tick that the server's states would show at a given time, between states too. It is steered by their
 * arrival, so it may step back; a {@link Playhead} does not. Immutable. {@code tick-clock.js} is its twin.
 *
 * @param tick that of the latest state
 * @param rate ticks a second; 0 in a room without a tick
 * @param anchorTick the reading at {@code anchorNs}
 * @param epoch rises whenever the clock stops or jumps: readings of two epochs cannot be compared
 */
public record TickClock(long tick, int rate, double anchorTick, long anchorNs, Phase phase, long epoch) {
    public static final TickClock UNSET = new TickClock(0, 0, 0, 0, Phase.STOPPED, 0);

    /** For each tick since the last state, how much of a state's error moves the clock. The rest is taken for jitter. */
    private static final double GAIN = 0.1;

    /** An error beyond both of these is no jitter, but a stall of the network or the server. */
    private static final double STALL_TICKS = 4;

    private static final double STALL_SECONDS = 0.25;

    /** Setting the clock by less than this leaves its earlier readings good. */
    private static final double JUMP_TICKS = 0.5;

    public enum Phase {
        /** The present link has brought no state, and the room may not be running. */
        STOPPED,
        /** It was set by one state, which may have been held up, so it follows each earlier one in full. */
        SETTLING,
        STEADY
    }

    /** The clock once a state of this tick has arrived. */
    public TickClock observe(long nextTick, int nextRate, long arrivedNs) {
        if (phase == Phase.STOPPED || nextTick < tick) {
            return new TickClock(nextTick, nextRate, (double) nextTick, arrivedNs, Phase.SETTLING, epoch + 1);
        } else if (nextTick == tick) { // It was sent at any time between two ticks.
            return this;
        }
        double reading = at(arrivedNs);
        double error = nextTick - reading;
        if (Math.abs(error) > Math.max(STALL_TICKS, STALL_SECONDS * rate) || (phase == Phase.SETTLING && error > 0)) {
            long nextEpoch = Math.abs(error) > JUMP_TICKS ? epoch + 1 : epoch;
            return new TickClock(nextTick, rate, (double) nextTick, arrivedNs, Phase.SETTLING, nextEpoch);
        }
        double gain = Math.min(1, GAIN * (nextTick - tick));
        return new TickClock(nextTick, rate, reading + error * gain, arrivedNs, Phase.STEADY, epoch);
    }

    public TickClock stop() {
        return new TickClock(tick, rate, anchorTick, anchorNs, Phase.STOPPED, epoch + 1);
    }

    /** The reading, with its fraction. It runs on when stopped, so that what is shown reaches the latest state. */
    double at(long nowNs) {
        return anchorTick + (double) (nowNs - anchorNs) * rate / 1e9;
    }

    /** The tick that is taken to have run last. A room that no server runs has no ticks, so none are assumed when stopped. */
    public long believedTick(long nowNs) {
        return phase == Phase.STOPPED ? tick : Math.max(tick, (long) at(nowNs));
    }
}
