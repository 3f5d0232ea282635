const LEAST_MS = 2000;
/** What a slow spell has added halves this often. */
const RECOVERY_MS = 60_000;

/**
 * How long a client waits for a sign of life after an early ping. It outlives links, so that a line which is only slow
 * gets more time on the next one.
 */
export class Patience {
  #raisedToMs = 0;
  #raisedAtMs = 0;

  /** @param {number} nowMs */
  waitMs(nowMs) {
    return Math.max(LEAST_MS, this.#raisedToMs / 2 ** Math.floor((nowMs - this.#raisedAtMs) / RECOVERY_MS));
  }

  /**
   * @param {number} waitMs
   * @param {number} nowMs
   */
  raiseTo(waitMs, nowMs) {
    if (waitMs <= this.waitMs(nowMs)) return;
    this.#raisedToMs = waitMs;
    this.#raisedAtMs = nowMs;
  }
}
