/** @import { Reason, Undecodable } from '../../types/statewire.js' */
/** @import { BodyCodec } from '../connection/codecs.js' */
/** @import { Frame, Id } from '../connection/frames.js' */
/** @import { SenderEvents } from './sender.js' */
/** @import { Welcome } from './send-rules.js' */
import { Delivery } from './delivery.js';
import { StatewireError } from '../error.js';
import { spellId } from '../connection/frames.js';
import { Inbox } from './inbox.js';
import { Entry } from './outbox.js';
import { Sender } from './sender.js';
import { toText } from '../connection/utf8.js';

/**
 * A request of the server's.
 * @typedef {Id & { type: string }} Question
 */

/**
 * @typedef {object} ReceiverEvents
 * @property {(type: string, message: unknown) => void} message
 * @property {(question: Question, message: unknown) => void} request
 * @property {(event: Undecodable) => void} undecodable
 */

const TYPE_NAME = /^\S+$/;
const MAX_REJECTION_CHARACTERS = 1000;
const UNDECODABLE = Symbol('undecodable');

/**
 * Exactly-once messages and requests, across links and from one session to the next.
 * It does no I/O and reads no clock.
 */
export class Session {
  inbox = new Inbox();
  /** @type {Welcome | undefined} The latest. Undefined while there is no session to resume. */
  welcome;
  /** How many sessions have been lost. */
  generation = 0;
  /** @type {Set<Question>} Those that are owed a reply. */
  #questions = new Set();
  /** @type {Sender | undefined} Takes what is sent between `expect` and `reopen`, while the last session may still be ending. */
  upcoming;
  #leaving = false;
  #codec;
  #events;

  /**
   * @param {BodyCodec} codec
   * @param {number} bufferBytes
   * @param {ReceiverEvents & SenderEvents} events
   */
  constructor(codec, bufferBytes, events) {
    this.sender = new Sender(bufferBytes, events);
    this.#codec = codec;
    this.#events = events;
  }

  /** The `resume` field of a `hello`. */
  get resume() {
    if (!this.welcome) return undefined;
    const { id, secret, epoch } = this.welcome;
    return { id, secret, epoch, received: this.inbox.received };
  }

  /**
   * @param {string} type
   * @param {unknown} message
   */
  send(type, message) {
    const entry = this.#entry('msg', type, message);
    const delivery = (entry.delivery = new Delivery(type, message));
    (this.upcoming ?? this.sender).offer(entry);
    return delivery;
  }

  /**
   * @param {string} type
   * @param {unknown} message
   * @param {number} deadlineMs
   * @returns {Promise<any>}
   */
  request(type, message, deadlineMs) {
    return new Promise((resolve, reject) => {
      const entry = this.#entry('req', type, message);
      entry.call = { entry, deadlineMs, resolve, reject };
      (this.upcoming ?? this.sender).offer(entry);
    });
  }

  /**
   * @param {'msg' | 'req'} kind
   * @param {string} type
   * @param {unknown} message
   */
  #entry(kind, type, message) {
    if (typeof type !== 'string' || !TYPE_NAME.test(type)) throw new TypeError(`"${type}" is not the name of a type`);
    return new Entry(kind, type, this.#codec.encode(message ?? {}, type, false));
  }

  /**
   * @param {Question} question
   * @param {unknown} value undefined or null to acknowledge it
   * @throws if the value cannot be sent; the question is then still open
   */
  answer(question, value) {
    if (value === undefined || value === null) this.#reply(question, 'ok');
    else this.#reply(question, 'res', this.#codec.encode(value, question.type, true));
  }

  /**
   * @param {Question} question
   * @param {string} text
   */
  reject(question, text) {
    this.#reply(question, 'err', JSON.stringify(text.slice(0, MAX_REJECTION_CHARACTERS)));
  }

  /**
   * @param {Question} question
   * @param {'res' | 'ok' | 'err'} kind
   * @param {Uint8Array | string} [body]
   * @returns {void}
   */
  #reply(question, kind, body) {
    if (!this.#questions.has(question)) return;
    const entry = new Entry(kind, spellId(question.channel, question.number), body);
    entry.answers = question;
    const refusal = this.sender.offerReply(entry);
    if (refusal && kind === 'err') return this.#reply(question, kind, '""');
    if (refusal) throw new StatewireError(refusal, 'not_sent');
    this.#questions.delete(question);
  }

  /**
   * Takes any frame between `welcome` and `bye`, and skips one of an unknown kind.
   * @param {Frame} frame
   * @throws if it breaks the protocol
   */
  receive(frame) {
    switch (frame.kind) {
      case 'ack': {
        const { channel, number } = frame.id();
        this.sender.outbox.acknowledge(channel, number, frame.hasMore ? frame.number() : number);
        break;
      }
      case 'msg':
        if (this.inbox.accept(frame.id())) this.#message(frame);
        break;
      case 'lossy':
        if (this.inbox.acceptLossy(frame.id())) this.#message(frame);
        break;
      case 'req': {
        const id = frame.id();
        if (this.inbox.accept(id)) this.#question({ ...id, type: frame.word() }, frame);
        break;
      }
      case 'res':
      case 'ok':
      case 'err':
        if (this.inbox.accept(frame.id())) this.#endCall(frame);
        break;
    }
  }

  /**
   * Ends a request with a reply that is ahead of its turn. That is not acknowledged, and finds no request when it comes again.
   * @param {Frame} reply
   */
  peek(reply) {
    reply.id();
    this.#endCall(reply);
  }

  /** @param {Frame} frame */
  #message(frame) {
    if (this.#leaving) return;
    const type = frame.word();
    const message = this.#decode(frame, type, false);
    if (message !== UNDECODABLE) this.#events.message(type, message);
  }

  /**
   * @param {Question} question
   * @param {Frame} frame
   */
  #question(question, frame) {
    if (this.#leaving) return;
    this.#questions.add(question);
    const message = this.#decode(frame, question.type, false);
    if (message === UNDECODABLE) this.reject(question, `The client cannot decode ${question.type}`);
    else this.#events.request(question, message);
  }

  /** @param {Frame} frame */
  #endCall(frame) {
    const id = frame.id();
    const text = frame.kind === 'err' ? String(JSON.parse(toText(frame.body()))) : undefined;
    const call = this.sender.calls.takeById(id);
    if (!call) return;
    if (text !== undefined) return call.reject(new StatewireError({ code: 'rejected', message: text }, 'rejected'));
    const reply = frame.kind === 'ok' ? undefined : this.#decode(frame, call.entry.subject, true);
    if (reply !== UNDECODABLE) call.resolve(reply);
    else call.reject(new StatewireError({ code: 'undecodable', message: 'The reply cannot be decoded' }, 'unknown'));
  }

  /**
   * @param {Frame} frame
   * @param {string} type
   * @param {boolean} reply
   */
  #decode(frame, type, reply) {
    const data = frame.body();
    try {
      return this.#codec.decode(data, type, reply);
    } catch (error) {
      this.#events.undecodable({ type, data, error });
      return UNDECODABLE;
    }
  }

  /**
   * Starts or resumes the session on a new link.
   * @param {Welcome} welcome
   */
  attach(welcome) {
    this.welcome = welcome;
    this.inbox.resume();
    if (welcome.rewind) this.#rewind(welcome.rewind);
    this.sender.attach(welcome);
  }

  /**
   * Before the first link of a session that another client began: goes on after these numbers, each way.
   * @param {Record<number, number>} sent
   * @param {Record<number, number>} received
   */
  inherit(sent, received) {
    this.sender.outbox.beginAfter(sent);
    this.inbox.received = { ...received };
  }

  /** @param {Record<number, number>} limits */
  #rewind(limits) {
    const isVoid = (/** @type {Id} */ { channel, number }) => number > (limits[channel] ?? 0);
    this.inbox.rewind(limits);
    this.sender.voidReplies(isVoid);
    for (const question of this.#questions) if (isVoid(question)) this.#questions.delete(question);
  }

  /**
   * From now on only acknowledgements and replies are of interest.
   * @param {Reason} reason
   */
  leave(reason) {
    this.#leaving = true;
    this.sender.close(reason);
  }

  /** After `leave`: what is sent from now on waits for the next session. */
  expect() {
    this.upcoming = this.sender.successor();
  }

  /** @param {Reason} reason why there will be none */
  callOff(reason) {
    const { upcoming } = this;
    this.upcoming = undefined;
    upcoming?.reset(reason);
  }

  /** Begins the session that is expected. */
  reopen() {
    this.#leaving = false;
    this.sender = /** @type {Sender} */ (this.upcoming);
    this.upcoming = undefined;
  }

  /**
   * Gives the session up. What is sent afterwards belongs to the next.
   * @param {Reason} reason
   */
  lose(reason) {
    this.generation++;
    if (!this.welcome) return;
    this.welcome = undefined;
    this.inbox = new Inbox();
    this.#questions.clear();
    this.sender.reset(reason);
  }
}
