package dev.statewire.client.replica;

/**
 * The moment that an interpolation shows, in ticks: a delay behind the clock, and never past the latest state. When the
 * clock steps back it waits, and it goes back only with the room. Its owner guards it.
 */
public final class Playhead {
    private final int delayTicks;
    private TickClock clock;

    /** Where it was when the latest state was applied. */
    private double reached = Double.NEGATIVE_INFINITY;

    /** That of the state before the latest. */
    private long previousTick;

    public Playhead(TickClock clock, int delayTicks) {
        this.clock = clock;
        this.delayTicks = delayTicks;
    }

    /** Takes the clock of a new state, and says whether that state can be blended with those before it. */
    public boolean follow(TickClock next, long nowNs) {
        boolean continues = next.rate() > 0 && next.tick() >= clock.tick();
        reached = continues ? moment(nowNs) : Double.NEGATIVE_INFINITY;
        previousTick = clock.tick();
        clock = next;
        return continues;
    }

    public double moment(long nowNs) {
        return Math.max(reached, Math.min(clock.at(nowNs) - delayTicks, (double) clock.tick()));
    }

    /** The tick from which a change in the latest state is shown. After a silence, it must not jump to half way. */
    public long changeStartTick() {
        return Math.min(clock.tick() - 1, Math.max(previousTick, clock.tick() - delayTicks));
    }
}
