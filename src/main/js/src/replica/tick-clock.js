/** For each tick since the last state, how much of a state's error moves the clock. The rest is taken for jitter. */
const GAIN = 0.1;
/** An error beyond both of these is no jitter, but a stall of the network or the server. */
const STALL_TICKS = 4;
const STALL_SECONDS = 0.25;
/** Setting the clock by less than this leaves its earlier readings good. */
const JUMP_TICKS = 0.5;

/**
 * Tells the tick that the server's states would show at a given time, between states too. It is steered by their
 * arrival, so it may step back; a `Playhead` does not. Never changed. `TickClock.java` is its twin.
 */
export class TickClock {
  /** That of the latest state. */
  tick = 0;
  /** Ticks a second; 0 in a room without a tick. */
  rate = 0;
  /** The reading at `anchorMs`. */
  anchorTick = 0;
  anchorMs = 0;
  /**
   * Stopped: the present link has brought no state, and the room may not be running.
   * Settling: it was set by one state, which may have been held up, so it follows each earlier one in full.
   * @type {'stopped' | 'settling' | 'steady'}
   */
  phase = 'stopped';
  /** Rises whenever the clock stops or jumps: readings of two epochs cannot be compared. */
  epoch = 0;

  /**
   * @param {number} tick
   * @param {number} rate
   * @param {number} arrivedMs
   * @returns {TickClock} the clock once a state of this tick has arrived
   */
  observe(tick, rate, arrivedMs) {
    /** @type {Partial<TickClock>} */
    const set = { tick, rate, anchorTick: tick, anchorMs: arrivedMs, phase: 'settling' };
    if (this.phase === 'stopped' || tick < this.tick) return this.#with({ ...set, epoch: this.epoch + 1 });
    // It was sent at any time between two ticks.
    if (tick === this.tick) return this;
    const reading = this.at(arrivedMs);
    const error = tick - reading;
    if (Math.abs(error) > Math.max(STALL_TICKS, STALL_SECONDS * rate) || (this.phase === 'settling' && error > 0)) {
      return this.#with({ ...set, epoch: Math.abs(error) > JUMP_TICKS ? this.epoch + 1 : this.epoch });
    }
    const gain = Math.min(1, GAIN * (tick - this.tick));
    return this.#with({ ...set, anchorTick: reading + error * gain, phase: 'steady' });
  }

  stop() {
    return this.#with({ phase: 'stopped', epoch: this.epoch + 1 });
  }

  /**
   * The reading, with its fraction. It runs on when stopped, so that what is shown reaches the latest state.
   * @param {number} nowMs
   */
  at(nowMs) {
    return this.anchorTick + ((nowMs - this.anchorMs) * this.rate) / 1000;
  }

  /**
   * The tick that is taken to have run last. A room that no server runs has no ticks, so none are assumed when stopped.
   * @param {number} nowMs
   */
  believedTick(nowMs) {
    return this.phase === 'stopped' ? this.tick : Math.max(this.tick, Math.floor(this.at(nowMs)));
  }

  /**
   * @param {Partial<TickClock>} changes
   * @returns {TickClock}
   */
  #with(changes) {
    return Object.assign(new TickClock(), this, changes);
  }
}
