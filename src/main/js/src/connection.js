/** @import * as Api from '../types/statewire.js' */
/** @import { Redialer } from './connection/redialer.js' */
import { identify, original, seeThroughProxies } from './proxies.js';
import { LEFT, STATE, UNDECODABLE } from './connection/redialer.js';
import { now } from './connection/timing.js';

/**
 * What each kind of client does in its own way.
 * @typedef {object} Reader
 * @property {() => void} catchUp reads on after a poll, if it had stopped
 * @property {() => number | undefined} roundTripMs
 */

/** What the application sees of both kinds of client. */
export class Connection {
  #dialer;
  #reader;

  /**
   * Keeps a client's events back until the promise settles.
   * @param {Api.Connection<any>} client
   * @param {Promise<unknown>} until
   */
  static hold(client, until) {
    original(/** @type {Connection} */ (client)).#dialer.events.hold(until);
  }

  /**
   * @param {Redialer} dialer
   * @param {Reader} reader
   */
  constructor(dialer, reader) {
    identify(this);
    this.#dialer = dialer;
    this.#reader = reader;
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

  poll() {
    const count = this.#dialer.events.poll();
    this.#reader.catchUp();
    return count;
  }

  /** @returns {Api.LinkStats} */
  stats() {
    return { roundTripMs: this.#reader.roundTripMs(), ...this.#dialer.traffic.figures(now()) };
  }

  connect() {
    return this.#dialer.connect();
  }

  close() {
    return this.#dialer.close(LEFT);
  }
}

seeThroughProxies(Connection);
