/** @import * as Api from '../types/statewire.js' */
/** @import { Redialer } from './connection/redialer.js' */
import { LEFT, STATE, UNDECODABLE } from './connection/redialer.js';

/** What the application sees of both kinds of client. */
export class Connection {
  #dialer;

  /**
   * Keeps a client's events back until the promise settles.
   * @param {Api.Connection<any>} client
   * @param {Promise<unknown>} until
   */
  static hold(client, until) {
    /** @type {Connection} */ (client).#dialer.events.hold(until);
  }

  /** @param {Redialer} dialer */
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
