/** Half of the 200 ms that the protocol allows, which leaves room for a busy event loop. */
const ACK_DELAY_MS = 100;
const ACK_BYTES = 32 * 1024;

/**
 * When one link needs an acknowledgement or a ping, and when it is dead. It reads no clock, and no
 * rule depends on being asked on time: a background tab may ask a minute late.
 */
export class KeepAlive {
  #idleMs;
  #heardMs;
  /** @type {number | undefined} When the ping that nothing has followed was sent. */
  #pingedMs;
  #ackedMs = -Infinity;
  #unackedBytes = 0;

  /**
   * @param {number} idleMs
   * @param {number} nowMs
   */
  constructor(idleMs, nowMs) {
    this.#idleMs = idleMs;
    this.#heardMs = nowMs;
  }

  /** When to acknowledge by itself what has arrived. After a quiet spell, that is at once. */
  get ackDueMs() {
    return this.#unackedBytes >= ACK_BYTES ? -Infinity : this.#ackedMs + ACK_DELAY_MS;
  }

  get pingDueMs() {
    return this.#pingedMs === undefined ? this.#heardMs + this.#idleMs / 3 : Infinity;
  }

  /** Counted from the ping, so that a late timer does not condemn a link that nobody has tried. */
  get deadMs() {
    return (this.#pingedMs ?? Infinity) + (2 * this.#idleMs) / 3;
  }

  /**
   * @param {number} bytes
   * @param {number} nowMs
   */
  heard(bytes, nowMs) {
    this.#heardMs = nowMs;
    this.#pingedMs = undefined;
    this.#unackedBytes += bytes;
  }

  /** @param {number} nowMs */
  acked(nowMs) {
    this.#ackedMs = nowMs;
    this.#unackedBytes = 0;
  }

  /** @param {number} nowMs */
  pinged(nowMs) {
    this.#pingedMs ??= nowMs;
  }
}
