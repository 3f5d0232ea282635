package dev.statewire.client.replica;

/** Chooses the tick for each input: far enough ahead that it reaches the server in time. Its owner guards it. */
public final class Stamper {
    /** An input is stamped this many ticks after the one that it is expected to arrive in. */
    private static final int MARGIN_TICKS = 2;

    /** It rises at once, and falls a tick at a time. */
    private long leadTicks = MARGIN_TICKS;

    private long lastTick;
    private long lastEpoch = -1;

    /** Stamps go back only when the clock has stopped or jumped, as the last may then be far ahead of the room. */
    public long next(long believedTick, long epoch) {
        lastTick = Math.max(epoch == lastEpoch ? lastTick : 0, believedTick + leadTicks);
        lastEpoch = epoch;
        return lastTick;
    }

    /** Learns from an input that arrived this many ticks after the one believed when it was sent. */
    public void learn(long transitTicks) {
        leadTicks = Math.max(Math.max(MARGIN_TICKS, leadTicks - 1), transitTicks + MARGIN_TICKS);
    }

    /** No input is under way, so the next stamp has none to follow. */
    public void reset() {
        lastTick = 0;
    }
}
