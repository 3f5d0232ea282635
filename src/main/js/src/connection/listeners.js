/** @import { EventQueue } from './event-queue.js' */

/** @typedef {(...args: any[]) => unknown} Listener */

/** Listeners by key: a string for a type of message, and a symbol for an event of the life cycle. */
export class Listeners {
  /** @type {Map<string | symbol, { listener: Listener }[]>} Each array is replaced, never changed. */
  #byKey = new Map();
  #events;

  /** @param {EventQueue} [events] gives them their turns */
  constructor(events) {
    this.#events = events;
  }

  /**
   * @param {string | symbol} key
   * @param {Listener} listener
   */
  add(key, listener) {
    if (typeof listener !== 'function') throw new TypeError('A listener must be a function');
    const added = { listener };
    const current = () => this.#byKey.get(key) ?? [];
    this.#byKey.set(key, [...current(), added]);
    return () => {
      const others = current().filter((other) => other !== added);
      this.#byKey.set(key, others);
    };
  }

  /**
   * @param {string | symbol} key
   * @param {unknown[]} args
   */
  emit(key, ...args) {
    if (this.#events?.defers) this.#events.run(() => this.#call(key, args));
    else this.#call(key, args);
  }

  /**
   * @param {string | symbol} key
   * @param {unknown[]} args
   */
  #call(key, args) {
    const added = this.#byKey.get(key);
    if (!added) return;
    for (const { listener } of added) {
      try {
        const result = listener(...args);
        if (result instanceof Promise) result.catch(report);
      } catch (error) {
        report(error);
      }
    }
  }
}

/** @param {unknown} error */
function report(error) {
  console.error('A Statewire listener failed:', error);
}
