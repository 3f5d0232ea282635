/** @import { Reason } from '../../types/statewire.js' */
/** @import { Delivery } from './delivery.js' */
/** @import { FrameWriter, Id } from '../connection/frames.js' */
/** @import { Entry } from './outbox.js' */
/** @import { Welcome } from './send-rules.js' */
import { Calls } from './calls.js';
import { StatewireError } from '../error.js';
import { Outbox } from './outbox.js';
import { SendRules } from './send-rules.js';

/**
 * @typedef {object} SenderEvents
 * @property {(delivery: Delivery) => void} undelivered
 * @property {() => void} drain
 * @property {(reason: Reason) => void} overflow a channel whose policy is `close` has met a full buffer
 */

const BUFFER_FULL = { code: 'buffer_full', message: 'The send buffer is full' };
const OFFLINE = { code: 'no_link', message: 'An unreliable message does not wait for a link' };
const TIMEOUT = { code: 'timeout', message: 'The request was not answered in time' };
// These two are a matter of course, at every frame of a game, so they share one stack trace.
const SUPERSEDED = new StatewireError({ code: 'superseded', message: 'A later message replaced it' }, 'not_sent');
const UNCONFIRMED = new StatewireError({ code: 'unreliable', message: 'Its channel has no acks' }, 'unknown');

/** The outgoing half of a session: admits messages to the buffer, and says what became of each. */
export class Sender {
  outbox = new Outbox();
  calls = new Calls();
  #rules = new SendRules({});
  #linked = false;
  /** @type {Reason | undefined} Why nothing more is admitted. */
  #closed;
  /** @type {number | undefined} After a refusal, the level of the buffer at which to announce room. */
  #drainAtBytes;
  /** @type {Map<string, Entry>} By type, the last message on a `keep_latest` channel. */
  #latest = new Map();
  #reporting = false;
  #bufferBytes;
  #events;

  /**
   * @param {number} bufferBytes
   * @param {SenderEvents} events
   */
  constructor(bufferBytes, events) {
    this.#bufferBytes = bufferBytes;
    this.#events = events;
  }

  /** @param {Entry} entry a message or a request */
  offer(entry) {
    const refusal = this.#rules.route(entry) ?? this.#closed ?? this.#makeRoom(entry);
    if (!refusal) {
      this.outbox.add(entry);
      if (entry.call) this.calls.add(entry.call);
    } else if (this.#reporting) {
      // Were this reported, a listener that sends an undelivered message again would never return.
      this.#settle(entry, new StatewireError(refusal, 'not_sent'));
    } else {
      this.#fail(entry, new StatewireError(refusal, 'not_sent'));
    }
  }

  /**
   * Queues a reply, however full the buffer: the server waits for it.
   * @param {Entry} entry
   * @returns {Reason | undefined} why it may not be sent
   */
  offerReply(entry) {
    const refusal = this.#rules.route(entry);
    if (!refusal && !this.#closed) this.outbox.add(entry);
    return refusal;
  }

  /**
   * @param {Entry} entry
   * @returns {Reason | undefined} why there is none
   */
  #makeRoom(entry) {
    if (entry.kind === 'lossy' && !this.#linked) return OFFLINE;
    const policy = this.#rules.overflow(entry);
    if (policy === 'keep_latest' && entry.delivery) {
      // The latest always gets in, so the buffer can be exceeded by one message of each type.
      const earlier = this.#latest.get(entry.subject);
      if (earlier && this.outbox.withdraw(earlier)) this.#settle(earlier, SUPERSEDED);
      this.#latest.set(entry.subject, entry);
      return undefined;
    }
    if (this.outbox.bytes === 0 || this.outbox.bytes + entry.bytes <= this.#bufferBytes) return undefined;
    if (policy === 'close') this.#events.overflow(BUFFER_FULL);
    this.#drainAtBytes = Math.max(0, Math.min(this.#bufferBytes / 2, this.#bufferBytes - entry.bytes));
    return BUFFER_FULL;
  }

  /**
   * @param {FrameWriter} writer
   * @param {number} budgetBytes
   */
  write(writer, budgetBytes) {
    this.outbox.write(writer, budgetBytes, this.#numbered);
  }

  #numbered = (/** @type {Entry} */ { kind, delivery, call }) => {
    if (call) this.calls.written(call);
    else if (kind === 'lossy') delivery?.settle('sent', UNCONFIRMED);
    else if (delivery) delivery.status = 'sent';
  };

  /** Announces room in the buffer, if a send was refused and there is some now. */
  checkDrain() {
    if (this.#drainAtBytes === undefined || this.outbox.bytes > this.#drainAtBytes || this.#closed) return;
    this.#drainAtBytes = undefined;
    this.#events.drain();
  }

  /** @param {number} nowMs */
  expire(nowMs) {
    for (const call of this.calls.takeExpired(nowMs)) {
      this.outbox.withdraw(call.entry);
      call.reject(new StatewireError(TIMEOUT, 'timed_out'));
    }
  }

  /** @param {Welcome} welcome */
  attach(welcome) {
    const { received = {}, saved = received } = welcome;
    this.outbox.resume(received, saved);
    this.#rules = new SendRules(welcome);
    this.#linked = true;
    // What waited for this link was admitted on the rules of another server, perhaps.
    for (const entry of [...this.outbox.unsent]) {
      const refusal = this.#rules.route(entry);
      if (refusal && this.outbox.withdraw(entry)) this.#fail(entry, new StatewireError(refusal, 'not_sent'));
    }
  }

  detach() {
    this.#linked = false;
    const error = new StatewireError(OFFLINE, 'not_sent');
    for (const entry of this.outbox.unsent) {
      if (entry.kind === 'lossy' && this.outbox.withdraw(entry)) this.#settle(entry, error);
    }
  }

  /** @param {(request: Id) => boolean} isVoid */
  voidReplies(isVoid) {
    for (const entry of [...this.outbox.kept, ...this.outbox.unsent]) {
      // One that has a number must still be sent, or there would be a gap.
      if (entry.answers && isVoid(entry.answers) && !this.outbox.withdraw(entry)) entry.subject = '0';
    }
  }

  /**
   * Refuses all that is offered from now on.
   * @param {Reason} reason
   */
  close(reason) {
    this.#closed ??= reason;
  }

  /** That of the next session, which goes by the same rules until it is welcomed. */
  successor() {
    const next = new Sender(this.#bufferBytes, this.#events);
    next.#rules = this.#rules;
    return next;
  }

  /**
   * Ends every message and request, and starts again from number 1.
   * @param {Reason} reason
   */
  reset(reason) {
    const errors = { unsent: new StatewireError(reason, 'not_sent'), written: new StatewireError(reason, 'unknown') };
    const errorOf = (/** @type {Entry} */ entry) => (entry.number === 0 ? errors.unsent : errors.written);
    const entries = this.outbox.clear();
    this.#latest.clear();
    for (const call of this.calls.takeAll()) call.reject(errorOf(call.entry));
    for (const entry of entries) {
      if (entry.delivery && entry.delivery.status !== 'delivered') this.#fail(entry, errorOf(entry));
    }
  }

  /**
   * @param {Entry} entry
   * @param {StatewireError} error
   */
  #fail(entry, error) {
    this.#settle(entry, error);
    if (!entry.delivery || entry.kind === 'lossy') return;
    const outer = this.#reporting;
    this.#reporting = true;
    this.#events.undelivered(entry.delivery);
    this.#reporting = outer;
  }

  /**
   * @param {Entry} entry
   * @param {StatewireError} error
   */
  #settle({ delivery, call }, error) {
    delivery?.settle(error.outcome === 'unknown' ? 'unknown' : 'not_sent', error);
    if (!call) return;
    this.calls.remove(call);
    call.reject(error);
  }
}
