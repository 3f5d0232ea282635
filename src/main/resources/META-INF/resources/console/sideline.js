import { reasonOf } from './format.js';

/**
 * Something that is fetched beside a view, which neither waits for it nor fails with it.
 * @template T
 */
export class Sideline {
  /** @type {T | undefined} Undefined before the first answer, and after a failure. */
  latest;
  /** Empty unless the last attempt failed. */
  problem = '';
  #fetch;
  #changed;
  #busy = false;

  /**
   * @param {() => Promise<T>} fetch
   * @param {() => void} changed
   */
  constructor(fetch, changed) {
    this.#fetch = fetch;
    this.#changed = changed;
  }

  /** Does nothing while an attempt is under way. */
  async update() {
    if (this.#busy) return;
    this.#busy = true;
    try {
      [this.latest, this.problem] = [await this.#fetch(), ''];
    } catch (error) {
      [this.latest, this.problem] = [undefined, reasonOf(error)];
    }
    this.#busy = false;
    this.#changed();
  }
}
