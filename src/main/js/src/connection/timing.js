/** A longer delay overflows, and the timer fires at once. */
const MAX_DELAY_MS = 2 ** 31 - 1;

export function now() {
  return performance.now();
}

/** Whether the page is in the background, where a browser may run timers only once a minute. */
export function timersAreSlow() {
  return globalThis.document?.hidden === true;
}

/**
 * Runs after all pending promise callbacks, and without a timer.
 * @param {() => void} task
 */
export function nextTask(task) {
  const { setImmediate } = /** @type {{ setImmediate?: (task: () => void) => void }} */ (globalThis);
  if (setImmediate) return void setImmediate(task);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    task();
  };
  port2.postMessage(null);
}

/** One timer for any number of deadlines. It rings at the earliest that it was given. */
export class Alarm {
  #atMs = Infinity;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  #ring;

  /** @param {() => void} ring */
  constructor(ring) {
    this.#ring = ring;
  }

  /** @param {number} atMs */
  ringBy(atMs) {
    if (atMs >= this.#atMs) return;
    this.cancel();
    this.#atMs = atMs;
    this.#timer = setTimeout(this.#fire, Math.min(Math.max(0, Math.ceil(atMs - now())), MAX_DELAY_MS));
  }

  #fire = () => {
    const atMs = this.#atMs;
    this.#atMs = Infinity;
    if (now() < atMs) this.ringBy(atMs);
    else this.#ring();
  };

  cancel() {
    clearTimeout(this.#timer);
    this.#atMs = Infinity;
  }
}
