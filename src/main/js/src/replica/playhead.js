/** @import { TickClock } from './tick-clock.js' */

/**
 * The moment that an interpolation shows, in ticks: a delay behind the clock, and never past the latest state. When the
 * clock steps back it waits, and it goes back only with the room.
 */
export class Playhead {
  /** Where it was when the latest state was applied. */
  #reached = -Infinity;
  /** That of the state before the latest. */
  #previousTick = 0;
  #clock;
  #delayTicks;

  /**
   * @param {TickClock} clock
   * @param {number} delayTicks
   */
  constructor(clock, delayTicks) {
    this.#clock = clock;
    this.#delayTicks = delayTicks;
  }

  /**
   * @param {TickClock} next the clock of a new state
   * @param {number} nowMs
   * @returns whether that state can be blended with those before it
   */
  follow(next, nowMs) {
    const continues = next.rate > 0 && next.tick >= this.#clock.tick;
    this.#reached = continues ? this.moment(nowMs) : -Infinity;
    this.#previousTick = this.#clock.tick;
    this.#clock = next;
    return continues;
  }

  /** @param {number} nowMs */
  moment(nowMs) {
    return Math.max(this.#reached, Math.min(this.#clock.at(nowMs) - this.#delayTicks, this.#clock.tick));
  }

  /** The tick from which a change in the latest state is shown. After a silence, it must not jump to half way. */
  get changeStartTick() {
    const { tick } = this.#clock;
    return Math.min(tick - 1, Math.max(this.#previousTick, tick - this.#delayTicks));
  }
}
