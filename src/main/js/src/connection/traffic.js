import { byteLength } from './utf8.js';

const LEAST_SPAN_MS = 500;
const MASK_BYTES = 4;

/** @param {Uint8Array | string} data one WebSocket message, taken to be in one frame */
function framedBytes(data) {
  const bytes = typeof data === 'string' ? byteLength(data) : data.byteLength;
  return bytes + (bytes < 126 ? 2 : bytes < 2 ** 16 ? 4 : 10);
}

/** Counts the bytes of all of one client's links, with their WebSocket headers. */
export class Traffic {
  #sentBytes = 0;
  #receivedBytes = 0;
  /** Where the next averages begin. */
  #since;
  /** @type {{ sentBytesPerSecond: number, receivedBytesPerSecond: number } | undefined} Over the last whole span. */
  #rates;

  /** @param {number} nowMs */
  constructor(nowMs) {
    this.#since = { nowMs, sentBytes: 0, receivedBytes: 0 };
  }

  /** @param {Uint8Array | string} data */
  sent(data) {
    this.#sentBytes += framedBytes(data) + MASK_BYTES;
  }

  /** @param {Uint8Array | string} data */
  received(data) {
    this.#receivedBytes += framedBytes(data);
  }

  /** @param {number} nowMs */
  figures(nowMs) {
    const totals = { sentBytes: this.#sentBytes, receivedBytes: this.#receivedBytes };
    const spanMs = nowMs - this.#since.nowMs;
    const seconds = Math.max(spanMs, LEAST_SPAN_MS) / 1000;
    const rates = {
      sentBytesPerSecond: (totals.sentBytes - this.#since.sentBytes) / seconds,
      receivedBytesPerSecond: (totals.receivedBytes - this.#since.receivedBytes) / seconds,
    };
    if (spanMs >= LEAST_SPAN_MS) [this.#rates, this.#since] = [rates, { nowMs, ...totals }];
    return { ...(this.#rates ?? rates), ...totals };
  }
}
