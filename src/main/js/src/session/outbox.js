/** @import { Delivery } from './delivery.js' */
/** @import { FrameWriter, Id } from '../connection/frames.js' */
/** @import { Call } from './calls.js' */
import { spellId } from '../connection/frames.js';
import { byteLength } from '../connection/utf8.js';

/** What a frame counts against the buffer beside its body, so that empty ones are bounded too. */
const OVERHEAD_BYTES = 32;

/** A frame on its way out. */
export class Entry {
  channel = 0;
  /** 0 until it is first written, so that withdrawing it leaves no gap. */
  number = 0;
  /** @type {Delivery | undefined} Of a message. */
  delivery;
  /** @type {Call | undefined} Of a request. */
  call;
  /** @type {Id | undefined} The request that a reply is for. */
  answers;

  /**
   * @param {'msg' | 'lossy' | 'req' | 'res' | 'ok' | 'err'} kind
   * @param {string} subject a type's name, or the ID of the request that is answered
   * @param {Uint8Array | string} [body]
   */
  constructor(kind, subject, body) {
    this.kind = kind;
    this.subject = subject;
    this.body = body;
    this.bodyBytes = body === undefined ? 0 : byteLength(body);
    this.bytes = this.bodyBytes + OVERHEAD_BYTES;
  }
}

/**
 * @typedef {object} SendBuffer
 * @property {number} last the highest number given out
 * @property {number} delivered
 * @property {number} saved
 * @property {Entry[]} kept written but not saved; their numbers run without a gap up to `last`
 */

/** Numbers outgoing frames, and keeps the reliable ones until the server has saved them. */
export class Outbox {
  bytes = 0;
  /** @type {Set<Entry>} Never written, oldest first. */
  unsent = new Set();
  /** @type {Set<Entry>} Written to an earlier link, and not yet to this one. */
  #again = new Set();
  /** @type {Map<number, SendBuffer>} */
  #buffers = new Map();

  get hasOutput() {
    return this.#again.size > 0 || this.unsent.size > 0;
  }

  /** Written at least once, and not saved. */
  get kept() {
    return [...this.#buffers.values()].flatMap((buffer) => buffer.kept);
  }

  /** @param {Entry} entry */
  add(entry) {
    this.unsent.add(entry);
    this.bytes += entry.bytes;
  }

  /**
   * @param {Entry} entry
   * @returns whether it was still unsent
   */
  withdraw(entry) {
    if (!this.unsent.delete(entry)) return false;
    this.bytes -= entry.bytes;
    return true;
  }

  /**
   * @param {FrameWriter} writer
   * @param {number} budgetBytes the last frame may exceed it
   * @param {(entry: Entry) => void} numbered hears of each frame that is written for the first time
   */
  write(writer, budgetBytes, numbered) {
    for (const queue of [this.#again, this.unsent]) {
      for (const entry of queue) {
        if (budgetBytes <= 0) return;
        budgetBytes -= entry.bytes;
        queue.delete(entry);
        if (entry.number === 0) {
          this.#number(entry);
          numbered(entry);
        }
        const words = `${entry.kind} ${spellId(entry.channel, entry.number)} ${entry.subject}`;
        writer.write(words, entry.body, entry.bodyBytes);
      }
    }
  }

  /** @param {Entry} entry */
  #number(entry) {
    const buffer = this.#buffer(entry.channel);
    entry.number = ++buffer.last;
    if (entry.kind === 'lossy') this.bytes -= entry.bytes;
    else buffer.kept.push(entry);
  }

  /**
   * @param {number} channel
   * @param {number} delivered
   * @param {number} saved
   */
  acknowledge(channel, delivered, saved) {
    const buffer = this.#buffer(channel);
    if (delivered > buffer.last || saved > delivered) {
      throw new RangeError(`${spellId(channel, Math.max(delivered, saved))} is acknowledged before its time`);
    }
    const first = buffer.last - buffer.kept.length + 1;
    for (let number = Math.max(buffer.delivered + 1, first); number <= delivered; number++) {
      buffer.kept[number - first].delivery?.settle('delivered');
    }
    buffer.delivered = Math.max(buffer.delivered, delivered);
    buffer.saved = Math.max(buffer.saved, saved);
    for (const entry of buffer.kept.splice(0, saved - first + 1)) this.bytes -= entry.bytes;
  }

  /**
   * Whether all that the server lacks is still here.
   * @param {Record<number, number>} received
   */
  canResumeFrom(received) {
    return [...this.#buffers].every(([channel, buffer]) => (received[channel] ?? 0) >= buffer.saved);
  }

  /**
   * Starts on a new link, from what the server says that it has.
   * @param {Record<number, number>} received
   * @param {Record<number, number>} saved
   */
  resume(received, saved) {
    for (const channel of this.#buffers.keys()) this.acknowledge(channel, received[channel] ?? 0, saved[channel] ?? 0);
    this.#again = new Set(this.kept.filter((entry) => entry.number > (received[entry.channel] ?? 0)));
  }

  /** @param {Record<number, number>} numbers by channel, those that are used up */
  beginAfter(numbers) {
    for (const [channel, last] of Object.entries(numbers)) {
      this.#buffers.set(Number(channel), { last, delivered: last, saved: last, kept: [] });
    }
  }

  /** Empties the outbox, and returns what it held. */
  clear() {
    const entries = [...this.kept, ...this.unsent];
    this.#buffers.clear();
    this.#again.clear();
    this.unsent.clear();
    this.bytes = 0;
    return entries;
  }

  /** @param {number} channel */
  #buffer(channel) {
    let buffer = this.#buffers.get(channel);
    if (!buffer) this.#buffers.set(channel, (buffer = { last: 0, delivered: 0, saved: 0, kept: [] }));
    return buffer;
  }
}
