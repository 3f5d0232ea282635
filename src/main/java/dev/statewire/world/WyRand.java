package dev.statewire.world;

/** WyRand, as in wyhash final v4.2. Quick, and predictable from one output. Not thread-safe. */
public final class WyRand implements RandomStream {
    private long state;

    /** Starts from any seed, or goes on from another's {@link #state}. */
    public WyRand(long state) {
        this.state = state;
    }

    /** Where it stands: a new one made from this gives the same draws from here on. */
    public long state() {
        return state;
    }

    @Override
    public long nextLong() {
        state += 0x2d358dccaa6c78a5L;
        long other = state ^ 0x8bb84b93962eacc9L;
        long high = Math.multiplyHigh(state, other) + ((state >> 63) & other) + ((other >> 63) & state);
        return high ^ (state * other);
    }
}
