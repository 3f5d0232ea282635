/** @import * as Api from '../types/statewire.js' */
/** @import { Steering } from './session/client-session.js' */
/** @import { Question } from './session/session.js' */
import { codeOf, socketUrl } from './connection/address.js';
import { Connection } from './connection.js';
import { DRAIN, ClientSession, RESUME, REWIND, SESSION_LOST, UNDELIVERED } from './session/client-session.js';
import { messageOf } from './error.js';
import { original, seeThroughProxies, wrappable, wrapsFrozen } from './proxies.js';
import { RELEASE } from './replica/state-receiver.js';
import { now } from './connection/timing.js';

/** A member of a room, as the application sees it. Its manual is the type declarations. */
export class Client extends Connection {
  /** @type {Map<string, (request: any) => unknown>} */
  #handlers = new Map();
  #clientSession;
  #requestTimeoutMs;

  /**
   * @param {string | URL} address
   * @param {Api.Options} options
   * @param {Steering} [steering]
   */
  static async connect(address, options, steering = {}) {
    const client = new Client(socketUrl(address), options, steering);
    await client.#clientSession.dialer.start();
    return client;
  }

  /**
   * @param {string} url
   * @param {Api.Options} options
   * @param {Steering} steering
   */
  constructor(url, options, steering) {
    const clientSession = new ClientSession(
      url,
      options,
      (question, message) => void this.#ask(question, message),
      steering,
    );
    super(clientSession.dialer, clientSession);
    this.#clientSession = clientSession;
    this.#requestTimeoutMs = options.requestTimeoutMs ?? 30_000;
  }

  get id() {
    return this.#clientSession.id;
  }

  get room() {
    return this.#clientSession.room;
  }

  get code() {
    return codeOf(this.room);
  }

  get seatKey() {
    return { room: this.room, key: this.#clientSession.destination.key };
  }

  get world() {
    return this.#clientSession.replication.world;
  }

  get release() {
    const { release } = original(this).#clientSession.replication;
    return wrapsFrozen(this) ? wrappable(release) : release;
  }

  /** @type {Api.Client['onRelease']} */
  onRelease(listener) {
    return this.#clientSession.replication.listeners.add(RELEASE, listener);
  }

  /** @type {Api.Client['predict']} */
  predict(type, step) {
    return this.#clientSession.replication.predictor.predict((input) => this.send(type, input), step);
  }

  /**
   * @param {string} type
   * @param {unknown} [message]
   * @returns {Api.Delivery}
   */
  send(type, message) {
    this.#clientSession.flushSoon();
    return this.#clientSession.session.send(type, message);
  }

  /**
   * @param {string} type
   * @param {unknown} [message]
   * @param {{ timeoutMs?: number }} [options]
   */
  request(type, message, { timeoutMs = this.#requestTimeoutMs } = {}) {
    if (!(timeoutMs >= 0)) return Promise.reject(new RangeError(`${timeoutMs} is not a timeout`));
    this.#clientSession.flushSoon();
    return this.#clientSession.session.request(type, message, now() + timeoutMs);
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
    const { session } = this.#clientSession;
    try {
      const handler = this.#handlers.get(question.type);
      if (!handler) throw new Error(`The client does not answer ${question.type}`);
      session.answer(question, await handler(message));
    } catch (error) {
      session.reject(question, messageOf(error));
    }
    this.#clientSession.flushSoon();
  }

  /** @type {Api.Client['onResume']} */
  onResume(listener) {
    return this.#clientSession.dialer.listeners.add(RESUME, listener);
  }

  /** @type {Api.Client['onSessionLost']} */
  onSessionLost(listener) {
    return this.#clientSession.dialer.listeners.add(SESSION_LOST, listener);
  }

  /** @type {Api.Client['onRewind']} */
  onRewind(listener) {
    return this.#clientSession.dialer.listeners.add(REWIND, listener);
  }

  /** @type {Api.Client['onUndelivered']} */
  onUndelivered(listener) {
    return this.#clientSession.dialer.listeners.add(UNDELIVERED, listener);
  }

  /** @type {Api.Client['onDrain']} */
  onDrain(listener) {
    return this.#clientSession.dialer.listeners.add(DRAIN, listener);
  }
}

seeThroughProxies(Client, 'release');
