package dev.statewire.world;

/** WyRand, as in wyhash final v4.2. Quick, and predictable from one output. Not thread-safe. */
public final class WyRand implements RandomStream {
    private long state;

    public WyRand(long state) {
        this.state = state;
    }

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
