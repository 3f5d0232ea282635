/** @import { Id } from '../connection/frames.js' */
/** @import { Entry } from './outbox.js' */
import { spellId } from '../connection/frames.js';

/**
 * @typedef {object} Call
 * @property {Entry} entry
 * @property {number} deadlineMs
 * @property {(reply: unknown) => void} resolve
 * @property {(error: Error) => void} reject
 */

/** The client's requests that have not ended. Whoever takes one out ends it, so each ends once. */
export class Calls {
  /** No call expires before this. It may be that of a call which has since ended. */
  deadlineMs = Infinity;
  /** @type {Set<Call>} */
  #open = new Set();
  /** @type {Map<string, Call>} Those that have been written, and so have an ID. */
  #byId = new Map();

  get isEmpty() {
    return this.#open.size === 0;
  }

  /** @param {Call} call */
  add(call) {
    this.#open.add(call);
    this.deadlineMs = Math.min(this.deadlineMs, call.deadlineMs);
  }

  /** @param {Call} call */
  written(call) {
    this.#byId.set(spellId(call.entry.channel, call.entry.number), call);
  }

  /** @param {Id} id */
  takeById({ channel, number }) {
    const call = this.#byId.get(spellId(channel, number));
    if (call) this.remove(call);
    return call;
  }

  /** @param {number} nowMs */
  takeExpired(nowMs) {
    if (nowMs < this.deadlineMs) return [];
    const expired = [...this.#open].filter((call) => call.deadlineMs <= nowMs);
    for (const call of expired) this.remove(call);
    this.deadlineMs = Infinity;
    for (const call of this.#open) this.deadlineMs = Math.min(this.deadlineMs, call.deadlineMs);
    return expired;
  }

  /** @param {Call} call */
  remove(call) {
    this.#open.delete(call);
    this.#byId.delete(spellId(call.entry.channel, call.entry.number));
  }

  takeAll() {
    return this.takeExpired(Infinity);
  }
}
