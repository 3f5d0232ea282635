/** @import * as Api from '../types/statewire.js' */
/** @import { Question } from './session.js' */
import { socketUrl } from './address.js';
import { Connection } from './connection.js';
import { DRAIN, Driver, RESUME, REWIND, SESSION_LOST, UNDELIVERED } from './driver.js';
import { messageOf } from './error.js';
import { RELEASE } from './replication.js';
import { now } from './timing.js';

/** A member of a room, as the application sees it. Its manual is the type declarations. */
export class Client extends Connection {
  /** @type {Map<string, (request: any) => unknown>} */
  #handlers = new Map();
  #driver;
  #requestTimeoutMs;

  /**
   * @param {string | URL} address
   * @param {Api.Options} options
   */
  static async connect(address, options) {
    const client = new Client(socketUrl(address), options);
    await client.#driver.dialer.start();
    return client;
  }

  /**
   * @param {string} url
   * @param {Api.Options} options
   */
  constructor(url, options) {
    const driver = new Driver(url, options, (question, message) => void this.#ask(question, message));
    super(driver.dialer);
    this.#driver = driver;
    this.#requestTimeoutMs = options.requestTimeoutMs ?? 30_000;
  }

  get id() {
    return this.#driver.id;
  }

  get room() {
    return this.#driver.room;
  }

  get world() {
    return this.#driver.replication.world;
  }

  get release() {
    return this.#driver.replication.release;
  }

  /** @type {Api.Client['onRelease']} */
  onRelease(listener) {
    return this.#driver.replication.listeners.add(RELEASE, listener);
  }

  /** @type {Api.Client['predict']} */
  predict(type, step) {
    return this.#driver.replication.predictor.predict((input) => this.send(type, input), step);
  }

  /**
   * @param {string} type
   * @param {unknown} [message]
   * @returns {Api.Delivery}
   */
  send(type, message) {
    this.#driver.flushSoon();
    return this.#driver.session.send(type, message);
  }

  /**
   * @param {string} type
   * @param {unknown} [message]
   * @param {{ timeoutMs?: number }} [options]
   */
  request(type, message, { timeoutMs = this.#requestTimeoutMs } = {}) {
    if (!(timeoutMs >= 0)) return Promise.reject(new RangeError(`${timeoutMs} is not a timeout`));
    this.#driver.flushSoon();
    return this.#driver.session.request(type, message, now() + timeoutMs);
  }

  /** @type {Api.Client['answer']} */
  answer(type, handler) {
    this.#handlers.set(type, handler);
    return () => {
      if (this.#handlers.get(type) === handler) this.#handlers.delete(type);
    };
  }

  /**
   * @param {Question} question
   * @param {unknown} message
   */
  async #ask(question, message) {
    const { session } = this.#driver;
    try {
      const handler = this.#handlers.get(question.type);
      if (!handler) throw new Error(`The client does not answer ${question.type}`);
      session.answer(question, await handler(message));
    } catch (error) {
      session.reject(question, messageOf(error));
    }
    this.#driver.flushSoon();
  }

  /** @type {Api.Client['onResume']} */
  onResume(listener) {
    return this.#driver.dialer.listeners.add(RESUME, listener);
  }

  /** @type {Api.Client['onSessionLost']} */
  onSessionLost(listener) {
    return this.#driver.dialer.listeners.add(SESSION_LOST, listener);
  }

  /** @type {Api.Client['onRewind']} */
  onRewind(listener) {
    return this.#driver.dialer.listeners.add(REWIND, listener);
  }

  /** @type {Api.Client['onUndelivered']} */
  onUndelivered(listener) {
    return this.#driver.dialer.listeners.add(UNDELIVERED, listener);
  }

  /** @type {Api.Client['onDrain']} */
  onDrain(listener) {
    return this.#driver.dialer.listeners.add(DRAIN, listener);
  }
}
