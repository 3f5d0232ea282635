import { nextTask } from './timing.js';

/** What an event, or a change within one, counts beside its data, so that empty ones are bounded too. */
export const OVERHEAD_BYTES = 96;

/** Gives one client's events their turns: at once, after a hold, or when they are polled. */
export class EventQueue {
  /** Whether an event that comes now must wait. */
  defers = false;
  /** @type {(() => void)[]} */
  #waiting = [];
  #holds = 0;
  #bytes = 0;
  #polling = false;
  #limitBytes;

  /**
   * @param {boolean} polled from the first hold on, as nobody can poll before that
   * @param {number} limitBytes
   */
  constructor(polled, limitBytes) {
    this.polled = polled;
    this.#limitBytes = limitBytes;
  }

  /** Whether to take nothing more from the link until the next poll. */
  get isFull() {
    return this.#bytes > this.#limitBytes;
  }

  /** @param {() => void} event */
  run(event) {
    if (this.defers) this.#waiting.push(event);
    else event();
  }

  /**
   * Counts what has come from the link, and waits for a poll.
   * @param {number} bytes
   */
  charge(bytes) {
    if (this.polled) this.#bytes += bytes + OVERHEAD_BYTES;
  }

  /** Runs the events that are waiting now, and none that come meanwhile, so that a frame always ends. */
  poll() {
    if (!this.polled) throw new TypeError('This client runs its listeners by itself: connect it with polled: true');
    if (this.#polling) return 0;
    const events = this.#waiting;
    this.#waiting = [];
    this.#bytes = 0;
    this.#polling = true;
    for (const event of events) event();
    this.#polling = false;
    return events.length;
  }

  /**
   * Keeps events back until the code that awaits the connection has had its chance to listen.
   * @param {Promise<unknown>} [handedOver] if that code gets it only then
   */
  hold(handedOver) {
    this.defers = true;
    if (this.polled) return;
    this.#holds++;
    const release = () => nextTask(() => this.#release());
    if (handedOver) handedOver.then(release, release);
    else release();
  }

  #release() {
    if (--this.#holds > 0) return;
    for (const event of this.#waiting) event();
    this.#waiting = [];
    this.defers = this.#holds > 0;
  }
}
