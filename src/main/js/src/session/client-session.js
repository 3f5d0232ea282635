/** @import { Options, Reason } from '../../types/statewire.js' */
/** @import { Frame } from '../connection/frames.js' */
/** @import { Link } from '../connection/link.js' */
/** @import { Question } from './session.js' */
/** @import { Welcome } from './send-rules.js' */
import { bodyCodec } from '../connection/codecs.js';
import { BEHIND, DEFAULT_BUFFER_BYTES, Redialer, UNDECODABLE } from '../connection/redialer.js';
import { messageOf } from '../error.js';
import { readFrames } from '../connection/frames.js';
import { writeJson } from '../connection/json.js';
import { Destination } from './destination.js';
import { BYE, Flusher } from './flusher.js';
import { hello } from './hello.js';
import { Intake } from './intake.js';
import { Patience } from './patience.js';
import { Probe } from './probe.js';
import { RoundTrip } from './round-trip.js';
import { StateReceiver } from '../replica/state-receiver.js';
import { Session } from './session.js';
import { Alarm, now } from '../connection/timing.js';
import { toText } from '../connection/utf8.js';

/**
 * What only the package's own code asks of a client.
 * @typedef {object} Steering
 * @property {Promise<unknown>} [heldUntil] its events wait for this
 * @property {number} [team] only if a queue has given it its seat
 * @property {boolean} [mayJoin] false to fail unless it gets a kept seat
 */

export const RESUME = Symbol('resume');
export const SESSION_LOST = Symbol('session lost');
export const REWIND = Symbol('rewind');
export const UNDELIVERED = Symbol('undelivered');
export const DRAIN = Symbol('drain');

const SILENT = { code: 'timeout', message: 'The server has gone silent' };
const EXPIRED = { code: 'expired', message: 'The session was not resumed in time' };

/** Runs a session over a redialer's links: the handshake, the end of a link, and the one timer. */
export class ClientSession {
  /** Those of the latest session, which outlast its loss. */
  id = '';
  room = '';
  /** @type {Flusher | undefined} From a link's `welcome` to its end. */
  #flusher;
  /** @type {Intake | undefined} For as long. */
  #intake;
  /** @type {RoundTrip | undefined} For as long. */
  #roundTrip;
  /** When a session that has no link is lost. */
  #expiresMs = Infinity;
  #flushQueued = false;
  #patience = new Patience();
  #alarm = new Alarm(() => this.#tick());
  #mayJoin;
  #options;
  #codec;

  /**
   * @param {string} url
   * @param {Options} options
   * @param {(question: Question, message: unknown) => void} ask takes the server's requests
   * @param {Steering} steering
   */
  constructor(url, options, ask, { heldUntil, team, mayJoin = true }) {
    this.#mayJoin = mayJoin;
    this.#options = options;
    this.#codec = bodyCodec(options.codec);
    /** @type {Redialer} */
    this.dialer = new Redialer(options, {
      prepare: () => this.#prepare(),
      received: (data, link) => this.#receive(data, link),
      dropped: () => this.#detach(),
      leaving: (reason) => this.#leave(reason),
      ended: (reason) => this.#end(reason),
      lastWords: () => this.#lastWords(),
      expected: () => this.#expect(),
      calledOff: (reason) => this.#callOff(reason),
      reopened: () => this.#reopen(),
      heldUntil,
    });
    this.destination = new Destination(url, options, team, () => this.#leavePage());
    const { events, listeners } = this.dialer;
    this.replication = new StateReceiver(events);
    this.session = new Session(this.#codec, options.bufferBytes ?? DEFAULT_BUFFER_BYTES, {
      message: (type, message) => listeners.emit(type, message),
      request: (question, message) => events.run(() => ask(question, message)),
      undecodable: (event) => listeners.emit(UNDECODABLE, event),
      undelivered: (delivery) => listeners.emit(UNDELIVERED, delivery),
      drain: () => listeners.emit(DRAIN),
      overflow: (reason) => this.dialer.close(reason),
    });
  }

  /** Has all that is queued in this turn written together. */
  flushSoon() {
    if (this.#flushQueued) return;
    this.#flushQueued = true;
    queueMicrotask(this.#flush);
  }

  /** Has the server send again what did not fit before a poll. */
  catchUp() {
    if (!this.#intake?.isBehind || this.dialer.state === 'closed') return;
    this.dialer.drop(BEHIND);
    this.dialer.redial();
  }

  roundTripMs() {
    return this.dialer.state === 'connected' ? this.#roundTrip?.measure(now()) : undefined;
  }

  #flush = () => {
    this.#flushQueued = false;
    const { sender, upcoming } = this.session;
    if (this.dialer.state === 'closed') return this.#alarm.ringBy(upcoming?.calls.deadlineMs ?? Infinity);
    this.#alarm.ringBy(Math.min(this.#flusher?.flush(now()) ?? this.#expiresMs, sender.calls.deadlineMs));
    sender.checkDrain();
  };

  #tick() {
    const nowMs = now();
    (this.session.upcoming ?? this.session.sender).expire(nowMs);
    if (this.#flusher?.condemns(nowMs)) {
      this.dialer.drop(SILENT);
    } else if (nowMs >= this.#expiresMs) {
      // An attempt that is under way would resume the session.
      if (this.dialer.link) this.dialer.drop(EXPIRED);
      this.#lose(EXPIRED);
    }
    this.flushSoon();
  }

  /** @param {Link} link */
  #renew(link) {
    // If the supplier fails, the server asks again.
    this.dialer.token().then(
      (token) => link.send(`renew ${writeJson({ token })}`),
      () => {},
    );
  }

  async #prepare() {
    const token = await this.dialer.token();
    const client = { ...this.#options, codec: this.#codec.name, token };
    return {
      url: this.destination.url(this.session.welcome),
      opened: (/** @type {Link} */ link) => link.send(hello(client, this.destination, this.session, this.replication)),
    };
  }

  /** The room may have seated a client that has yet to be welcomed, and reads this once it has. */
  #lastWords() {
    return this.session.welcome || this.destination.asksForKeptSeat ? undefined : BYE;
  }

  /** What is not acknowledged now, the next page gets again. */
  #leavePage() {
    const words = this.#lastWords();
    if (words) this.dialer.link?.send(words);
    this.#flusher?.writeAll();
  }

  /**
   * @param {Uint8Array | string} data
   * @param {Link} link
   */
  #receive(data, link) {
    this.#flusher?.heard(data.length, now());
    try {
      for (const frame of readFrames(data)) {
        if (link !== this.dialer.link) return;
        this.#route(frame, link);
      }
    } catch (error) {
      const reason = { code: 'malformed', message: `The server broke the protocol: ${messageOf(error)}` };
      if (this.dialer.state !== 'closed') this.#flusher?.writeAll(BYE);
      this.dialer.stop(reason);
    }
    this.flushSoon();
  }

  /**
   * @param {Frame} frame
   * @param {Link} link
   */
  #route(frame, link) {
    if (frame.kind === 'bye') this.#bye(JSON.parse(toText(frame.body())));
    else if (frame.kind === 'expiring') this.#renew(link);
    else if (frame.kind === 'pong') this.#ponged(Number(frame.word()));
    else if (!this.#flusher && frame.kind === 'welcome') this.#welcome(JSON.parse(toText(frame.body())), link);
    else if (this.#intake?.admits(frame) && !this.replication.receive(frame)) this.session.receive(frame);
  }

  /** @param {number} number */
  #ponged(number) {
    this.#flusher?.ponged();
    this.#roundTrip?.ponged(number, now());
  }

  /**
   * @param {Welcome} welcome
   * @param {Link} link
   */
  #welcome(welcome, link) {
    if (!(welcome.idleMs > 0 && welcome.resumeMs >= 0)) throw new RangeError('its welcome has no time limits');
    const resumed = this.session.welcome !== undefined;
    if (!this.session.sender.outbox.canResumeFrom(welcome.received ?? {})) {
      return this.#bye({ code: 'expired', reason: 'The room has lost messages that it had saved', next: 'rejoin' });
    }
    this.id = welcome.id;
    this.room = welcome.room;
    this.#expiresMs = Infinity;
    const roundTripMs = this.dialer.roundTripMs();
    const probe = new Probe(this.#patience, roundTripMs, welcome.idleMs);
    this.#intake = new Intake(this.dialer.events, (reply) => this.session.peek(reply));
    this.#roundTrip = new RoundTrip(link, roundTripMs);
    this.#flusher = new Flusher(link, this.session, welcome.idleMs, probe);
    this.destination.welcomed(welcome);
    this.replication.attach(welcome, link);
    if (welcome.inherited && !resumed) {
      this.session.inherit(welcome.received ?? {}, welcome.inherited.sent ?? {});
      this.replication.predictor.continueAfter(welcome.inherited.input ?? 0);
    }
    this.session.attach(welcome);
    this.dialer.established();
    if (resumed && welcome.rewind) this.dialer.listeners.emit(REWIND, welcome.rewindTick ?? 0);
    if (resumed) this.dialer.listeners.emit(RESUME);
  }

  /** @param {{ code: string, reason?: string, next?: string }} bye */
  #bye({ code, reason: message, next }) {
    const reason = { code, message: message || code };
    const seatIsGone = next === 'rejoin' && this.destination.asksForKeptSeat;
    if (next !== 'resume') this.destination.giveUpKeptSeat();
    if ((next !== 'resume' && next !== 'rejoin') || (seatIsGone && !this.#mayJoin)) return this.dialer.stop(reason);
    if (seatIsGone) this.dialer.redial();
    else this.dialer.drop(reason);
    if (next === 'rejoin') this.#lose(reason);
  }

  #detach() {
    const { welcome, sender } = this.session;
    this.#flusher = this.#intake = this.#roundTrip = undefined;
    sender.detach();
    if (welcome) this.#expiresMs = Math.min(this.#expiresMs, now() + welcome.resumeMs);
    this.replication.detach();
    this.flushSoon();
  }

  /** @param {Reason} reason */
  #lose(reason) {
    if (this.dialer.state === 'closed') return;
    const hadSession = this.session.welcome !== undefined;
    this.#expiresMs = Infinity;
    if (hadSession) this.replication.dropInputs();
    this.session.lose(reason);
    if (hadSession) this.replication.dropPrespawns();
    if (hadSession) this.dialer.listeners.emit(SESSION_LOST, reason);
  }

  /** @param {Reason} reason */
  #leave(reason) {
    this.#alarm.cancel();
    this.destination.end();
    this.session.leave(reason);
    this.#flusher?.writeAll(BYE);
    this.replication.end(reason);
  }

  /** @param {Reason} reason */
  #end(reason) {
    this.#flusher = this.#intake = this.#roundTrip = undefined;
    this.#expiresMs = Infinity;
    // If the next session is expected, this one has been left, and all that waits now is the next one's.
    if (!this.session.upcoming) this.#leave(reason);
    this.session.lose(reason);
    this.session.sender.reset(reason);
  }

  #expect() {
    if (this.session.upcoming) return;
    this.session.expect();
    this.replication.reopen();
  }

  /** @param {Reason} reason */
  #callOff(reason) {
    if (!this.session.upcoming) return;
    this.#alarm.cancel();
    this.session.callOff(reason);
    this.replication.end(reason);
  }

  #reopen() {
    this.session.reopen();
    this.destination.begin();
    this.flushSoon();
  }
}
