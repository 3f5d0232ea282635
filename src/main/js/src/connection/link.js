/** @import { Reason } from '../../types/statewire.js' */
/** @import { Traffic } from './traffic.js' */

/** @typedef {{ code: number, reason: string }} Close */

/**
 * @typedef {object} LinkEvents
 * @property {() => void} opened
 * @property {(data: Uint8Array | string) => void} received
 * @property {(reason: Reason, close?: Close) => void} closed with the socket's close, unless it has failed
 */

const OPEN = 1;
const NORMAL_CLOSURE = 1000;

/** One WebSocket. Once it has ended or been dropped, it reports nothing more. */
export class Link {
  #socket;
  #traffic;

  /**
   * @param {WebSocket & { terminate?: () => void, pause?: () => void, resume?: () => void }} socket
   * @param {LinkEvents} events
   * @param {Traffic} traffic
   */
  constructor(socket, events, traffic) {
    this.#socket = socket;
    this.#traffic = traffic;
    socket.binaryType = 'arraybuffer';
    socket.onopen = events.opened;
    socket.onmessage = ({ data }) => {
      const message = typeof data === 'string' ? data : new Uint8Array(data);
      traffic.received(message);
      events.received(message);
    };
    const end = (/** @type {string} */ message, /** @type {Close | undefined} */ close = undefined) => {
      this.drop();
      events.closed({ code: 'link_lost', message }, close);
    };
    // Node says what went wrong. A browser does not, and not every Node socket goes on to `close`.
    socket.onerror = (event) => end(/** @type {ErrorEvent} */ (event).message || 'The WebSocket failed');
    socket.onclose = ({ code, reason }) =>
      end(`The WebSocket closed with ${code} ${reason}`.trimEnd(), { code, reason });
  }

  get isOpen() {
    return this.#socket.readyState === OPEN;
  }

  get bufferedBytes() {
    return this.#socket.bufferedAmount;
  }

  /** @param {Uint8Array | string} data */
  send(data) {
    if (!this.isOpen) return;
    this.#socket.send(data);
    this.#traffic.sent(data);
  }

  /** @returns whether the socket can stop reading, as that of `ws` can and a browser's cannot */
  pause() {
    this.#socket.pause?.();
    return this.#socket.pause !== undefined;
  }

  resume() {
    this.#socket.resume?.();
  }

  /** Starts the closing handshake, behind all that has been sent. */
  close() {
    this.resume();
    this.#socket.close(NORMAL_CLOSURE);
  }

  /**
   * Reports nothing more, but stays open until the server has read these words and closed, or the time is up.
   * @param {string} words
   * @param {number} lingerMs
   */
  part(words, lingerMs) {
    const timer = setTimeout(() => this.drop(), lingerMs);
    this.#mute();
    this.#socket.onclose = () => clearTimeout(timer);
    this.send(words);
  }

  drop() {
    this.#mute();
    // In Node, a close waits 30 s for a dead peer.
    if (this.#socket.terminate) this.#socket.terminate();
    else this.#socket.close();
  }

  #mute() {
    const socket = this.#socket;
    socket.onopen = socket.onmessage = socket.onclose = null;
    // In Node, an error that nobody listens for ends the process.
    socket.onerror = () => {};
  }
}
