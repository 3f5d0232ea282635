/** @import { Patience } from './patience.js' */

const SILENCE_MS = 1000;
/** The ping queues behind what was sent before it, on a line that is taken to carry 256 kbit/s. */
const BYTES_PER_MS = 32;
/** A timer this late means that the client stood still, and may have an answer that it has not read. */
const LATE_MS = 250;

/**
 * Finds out early that one link is dead, while the client has traffic that the server has not answered. It reads no
 * clock. The JVM client's `Probe` has the same rules.
 */
export class Probe {
  /** When to ask `condemns`. */
  deadMs = Infinity;
  /** Since when there has been unanswered traffic, and silence. */
  #sinceMs = Infinity;
  /** Written since the server was last heard. */
  #lossyBytes = 0;
  #heldBytes = 0;
  /** @type {{ sentMs: number, waitMs: number, excused: boolean } | undefined} The ping that nothing has followed. */
  #ping;
  #patience;
  #roundTripMs;
  #idleMs;

  /**
   * @param {Patience} patience
   * @param {number} roundTripMs
   * @param {number} idleMs a wait this long is left to the rule for idle links
   */
  constructor(patience, roundTripMs, idleMs) {
    this.#patience = patience;
    this.#roundTripMs = roundTripMs;
    this.#idleMs = idleMs;
  }

  get pingDueMs() {
    return this.#ping ? Infinity : this.#sinceMs + SILENCE_MS;
  }

  /**
   * Takes note of the client's traffic, after each write.
   * @param {number} heldBytes of messages that are not written or not saved
   * @param {number} lossyBytes of unreliable messages in this write
   * @param {boolean} awaitsReply
   * @param {number} nowMs
   */
  watch(heldBytes, lossyBytes, awaitsReply, nowMs) {
    this.#heldBytes = heldBytes;
    this.#lossyBytes += lossyBytes;
    const unanswered = awaitsReply || heldBytes + this.#lossyBytes > 0;
    this.#sinceMs = unanswered ? Math.min(this.#sinceMs, nowMs) : Infinity;
  }

  /** @param {number} nowMs */
  pinged(nowMs) {
    const waitMs = Math.max(this.#patience.waitMs(nowMs), 2 * this.#roundTripMs);
    const totalMs = waitMs + Math.floor((this.#heldBytes + this.#lossyBytes) / BYTES_PER_MS);
    this.#ping = { sentMs: nowMs, waitMs, excused: false };
    this.deadMs = totalMs < this.#idleMs ? nowMs + totalMs : Infinity;
  }

  /** @param {number} nowMs */
  heard(nowMs) {
    if (this.#ping) this.#allowTwice(nowMs - this.#ping.sentMs, nowMs);
    this.#ping = undefined;
    this.#sinceMs = this.deadMs = Infinity;
    this.#lossyBytes = 0;
  }

  /**
   * Whether to drop the link now. If so, the next one gets twice as long.
   * @param {number} nowMs
   */
  condemns(nowMs) {
    const ping = this.#ping;
    if (!ping || nowMs < this.deadMs) return false;
    if (nowMs >= this.deadMs + LATE_MS && !ping.excused) {
      ping.excused = true;
      this.deadMs = nowMs + LATE_MS;
      return false;
    }
    this.#allowTwice(ping.waitMs, nowMs);
    return true;
  }

  /**
   * @param {number} waitedMs
   * @param {number} nowMs
   */
  #allowTwice(waitedMs, nowMs) {
    this.#patience.raiseTo(Math.min(2 * waitedMs, this.#idleMs), nowMs);
  }
}
