/** @import { FrameWriter, Id } from '../connection/frames.js' */
import { spellId } from '../connection/frames.js';

/** Which of the server's frames have arrived, and which of those it has yet to hear about. */
export class Inbox {
  /** @type {Record<number, number>} By channel, the last reliable number. */
  received = {};
  /** @type {Map<number, number>} By channel, the last unreliable number on this link. */
  #lossy = new Map();
  /** @type {Set<number>} Channels with something to acknowledge. */
  #owed = new Set();

  get owesAck() {
    return this.#owed.size > 0;
  }

  /**
   * @param {Id} id
   * @returns whether the frame is new
   */
  accept({ channel, number }) {
    const last = this.received[channel] ?? 0;
    if (number > last + 1) throw new RangeError(`${spellId(channel, last + 1)} was skipped`);
    this.#owed.add(channel);
    if (number <= last) return false;
    this.received[channel] = number;
    return true;
  }

  /**
   * @param {Id} id
   * @returns whether the frame is the newest
   */
  acceptLossy({ channel, number }) {
    if (number <= (this.#lossy.get(channel) ?? 0)) return false;
    this.#lossy.set(channel, number);
    return true;
  }

  /** @param {FrameWriter} writer */
  writeAcks(writer) {
    if (!this.owesAck) return;
    for (const channel of this.#owed) writer.write(`ack ${spellId(channel, this.received[channel] ?? 0)}`);
    this.#owed.clear();
  }

  /** Starts on a new link, whose `hello` has acknowledged everything. */
  resume() {
    this.#lossy.clear();
    this.#owed.clear();
  }

  /** @param {Record<number, number>} limits by channel, the last number that still counts */
  rewind(limits) {
    for (const channel of Object.keys(this.received).map(Number)) {
      this.received[channel] = Math.min(this.received[channel], limits[channel] ?? 0);
    }
  }
}
