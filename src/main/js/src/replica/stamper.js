/** An input is stamped this many ticks after the one that it is expected to arrive in. */
const MARGIN_TICKS = 2;

/** Chooses the tick for each input: far enough ahead that it reaches the server in time. */
export class Stamper {
  /** It rises at once, and falls a tick at a time. */
  #leadTicks = MARGIN_TICKS;
  #lastTick = 0;
  #lastEpoch = -1;

  /**
   * Stamps go back only when the clock has stopped or jumped, as the last may then be far ahead of the room.
   * @param {number} believedTick
   * @param {number} epoch the clock's
   */
  next(believedTick, epoch) {
    this.#lastTick = Math.max(epoch === this.#lastEpoch ? this.#lastTick : 0, believedTick + this.#leadTicks);
    this.#lastEpoch = epoch;
    return this.#lastTick;
  }

  /** @param {number} transitTicks an input arrived this many ticks after the one believed when it was sent */
  learn(transitTicks) {
    this.#leadTicks = Math.max(MARGIN_TICKS, this.#leadTicks - 1, transitTicks + MARGIN_TICKS);
  }

  /** No input is under way, so the next stamp has none to follow. */
  reset() {
    this.#lastTick = 0;
  }
}
