import { now } from './timing.js';

/** How much of a state's earliness or lateness moves the clock. The rest is taken for jitter. */
const GAIN = 0.1;
const JUMP_TICKS = 4;

/** Tells the tick that the server's states would show at this moment, between states too. */
export class TickClock {
  /** That of the latest state, and of the one before. */
  tick = 0;
  previousTick = 0;
  /** Ticks a second; 0 in a room without a tick. */
  rate = 0;
  #offset = 0;

  /**
   * @param {number} tick
   * @param {number} rate
   * @param {boolean} afresh whether to forget the timing of earlier states
   */
  observe(tick, rate, afresh) {
    this.previousTick = this.tick;
    this.tick = tick;
    this.rate = rate;
    const error = tick - this.present;
    this.#offset += afresh || rate === 0 || Math.abs(error) > JUMP_TICKS ? error : error * GAIN;
  }

  get present() {
    return this.#offset + (now() * this.rate) / 1000;
  }
}
