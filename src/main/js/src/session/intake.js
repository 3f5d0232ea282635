/** @import { EventQueue } from '../connection/event-queue.js' */
/** @import { Frame } from '../connection/frames.js' */

/** The kinds that become an event as they are. A state or a release is charged when it is whole. */
const EVENTS = new Set(['msg', 'lossy', 'req']);
/** These end a promise, and so wait for no poll. */
const REPLIES = new Set(['res', 'ok', 'err']);

/**
 * Bounds what one link brings a polled client. A page cannot stop reading its WebSocket, so what does not fit is passed
 * over and not acknowledged: the server keeps it, and sends it again when the session is resumed.
 */
export class Intake {
  /** Whether it has passed over something that only a resume brings back. All that follows that is passed over too. */
  isBehind = false;
  #events;
  #peek;

  /**
   * @param {EventQueue} events
   * @param {(reply: Frame) => void} peek takes a reply that is passed over
   */
  constructor(events, peek) {
    this.#events = events;
    this.#peek = peek;
  }

  /** @param {Frame} frame */
  admits(frame) {
    if (!this.#events.polled || frame.kind === 'ack') return true;
    if (REPLIES.has(frame.kind)) {
      if (this.isBehind) this.#peek(frame);
      return !this.isBehind;
    }
    if (this.isBehind || this.#events.isFull) {
      this.isBehind ||= frame.kind !== 'lossy';
      return false;
    }
    if (EVENTS.has(frame.kind)) this.#events.charge(frame.size);
    return true;
  }
}
