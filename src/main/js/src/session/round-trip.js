/** @import { Link } from '../connection/link.js' */

const PING_INTERVAL_MS = 250;

/** Times one link with pings, but only while somebody asks. A ping's number is its time, so any number can be under way. */
export class RoundTrip {
  #pingedMs = -Infinity;
  #ms;
  #link;

  /**
   * @param {Link} link
   * @param {number} handshakeMs stands in until the first pong
   */
  constructor(link, handshakeMs) {
    this.#link = link;
    this.#ms = handshakeMs;
  }

  /**
   * Gives the latest figure, and asks for the next.
   * @param {number} nowMs
   */
  measure(nowMs) {
    if (nowMs - this.#pingedMs >= PING_INTERVAL_MS) {
      this.#pingedMs = nowMs;
      this.#link.send(`ping ${stampOf(nowMs)}`);
    }
    return this.#ms;
  }

  /**
   * @param {number} number of a pong, which is 0 if it answers any other ping
   * @param {number} nowMs
   */
  ponged(number, nowMs) {
    if (number > 0 && number <= stampOf(this.#pingedMs)) this.#ms = (stampOf(nowMs) - number) / 1000;
  }
}

/** In microseconds, and never 0. */
const stampOf = (/** @type {number} */ ms) => Math.round(ms * 1000) + 1;
