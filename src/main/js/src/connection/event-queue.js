import { nextTask } from './timing.js';

/** Gives one client's events their turns: at once, unless they are held. */
export class EventQueue {
  /** Whether an event that comes now must wait. */
  defers = false;
  /** @type {(() => void)[]} */
  #waiting = [];
  #holds = 0;

  /** @param {() => void} event */
  run(event) {
    if (this.defers) this.#waiting.push(event);
    else event();
  }

  /**
   * Keeps events back until the code that awaits the connection has had its chance to listen.
   * @param {Promise<unknown>} [handedOver] if that code gets it only then
   */
  hold(handedOver) {
    this.#holds++;
    this.defers = true;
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
