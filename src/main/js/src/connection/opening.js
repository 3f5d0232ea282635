const LEAST_MS = 800;
/** How many attempts in a row may run out of time before each gets twice as long as the last. */
const QUICK_ATTEMPTS = 5;

/**
 * How long a link may take to open. A paused server's kernel accepts connections that nobody answers, and a proxy goes
 * on sending clients there, so an attempt that is much slower than the last good one is best made again.
 */
export class Opening {
  /** How long the last link took. The first has no limit but that of its attempt. */
  tookMs = Infinity;
  startedMs = 0;
  #timeouts = 0;

  /**
   * @param {number} nowMs
   * @returns when to give it up
   */
  start(nowMs) {
    this.startedMs = nowMs;
    return nowMs + Math.max(LEAST_MS, 2 * this.tookMs) * 2 ** Math.max(0, this.#timeouts + 1 - QUICK_ATTEMPTS);
  }

  timedOut() {
    this.#timeouts++;
  }

  /** @param {number} nowMs */
  opened(nowMs) {
    this.tookMs = nowMs - this.startedMs;
    this.#timeouts = 0;
  }
}
