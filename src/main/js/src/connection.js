/** @import * as Api from '../types/statewire.js' */
/** @import { Dialer } from './dialer.js' */
import { LEFT, STATE, UNDECODABLE } from './dialer.js';

/** What the application sees of both kinds of client. */
export class Connection {
  #dialer;

  /** @param {Dialer} dialer */
  constructor(dialer) {
    this.#dialer = dialer;
  }

  get state() {
    return this.#dialer.state;
  }

  get reason() {
    return this.#dialer.reason;
  }

  /** @type {Api.Client['on']} */
  on(type, listener) {
    return this.#dialer.listeners.add(type, listener);
  }

  /** @type {Api.Client['onState']} */
  onState(listener) {
    return this.#dialer.listeners.add(STATE, listener);
  }

  /** @type {Api.Client['onUndecodable']} */
  onUndecodable(listener) {
    return this.#dialer.listeners.add(UNDECODABLE, listener);
  }

  close() {
    return this.#dialer.close(LEFT);
  }
}
