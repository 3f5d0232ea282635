/** @import * as Api from '../types/statewire.js' */
/** @import { Redialer } from './connection/redialer.js' */
import { LEFT, STATE, UNDECODABLE } from './connection/redialer.js';

/** What the application sees of both kinds of client. */
export class Connection {
  #redialer;

  /** @param {Redialer} redialer */
  constructor(redialer) {
    this.#redialer = redialer;
  }

  get state() {
    return this.#redialer.state;
  }

  get reason() {
    return this.#redialer.reason;
  }

  /** @type {Api.Client['on']} */
  on(type, listener) {
    return this.#redialer.listeners.add(type, listener);
  }

  /** @type {Api.Client['onState']} */
  onState(listener) {
    return this.#redialer.listeners.add(STATE, listener);
  }

  /** @type {Api.Client['onUndecodable']} */
  onUndecodable(listener) {
    return this.#redialer.listeners.add(UNDECODABLE, listener);
  }

  close() {
    return this.#redialer.close(LEFT);
  }
}
