/** @import { LinkOptions, Options, Reason, State } from '../../types/statewire.js' */
/** @import { Attempt, Protocol } from './protocol.js' */
import { messageOf, StatewireError } from '../error.js';
import { unwrapped } from '../proxies.js';
import { BackOff } from './back-off.js';
import { Deferred } from './deferred.js';
import { EventQueue } from './event-queue.js';
import { Link } from './link.js';
import { Listeners } from './listeners.js';
import { Opening } from './opening.js';
import { Alarm, now, timersAreSlow } from './timing.js';
import { Traffic } from './traffic.js';

export const STATE = Symbol('state');
export const UNDECODABLE = Symbol('undecodable');
export const LEFT = { code: 'left', message: 'The client was closed' };
export const BEHIND = { code: 'buffer_full', message: 'More events were waiting for a poll than bufferBytes holds' };
export const DEFAULT_BUFFER_BYTES = 8 * 1024 * 1024;

const ABORTED = { code: 'aborted', message: 'The signal was aborted' };
const HANDSHAKE_TIMEOUT = { code: 'timeout', message: 'The handshake took too long' };
const OPEN_TIMEOUT = { code: 'timeout', message: 'The link did not open in time' };
/** How long a client that leaves waits for the server's last word. */
const LINGER_MS = 5000;

/** Keeps one link up: attempts, their deadlines and back-off, and the state that the application sees. */
export class Redialer {
  traffic = new Traffic(now());
  /** @type {State} */
  state = 'disconnected';
  /** @type {Reason | undefined} */
  reason;
  /** @type {Link | undefined} Undefined between attempts. */
  link;
  /** Changes whenever an attempt starts or ends, which tells a slow `prepare` that it is too late. */
  #attempt = 0;
  #openedMs = 0;
  #connectedMs = 0;
  #opening = new Opening();
  /** Whether it has yet to connect since its start. */
  #isFirst = true;
  /** @type {Deferred | undefined} The next connection, if anybody waits for it. */
  #connection;
  /** @type {Deferred | undefined} From a start until its end is complete, and its listeners have been told. */
  #end;
  #closes = 0;
  #retry = new Alarm(() => this.#dial());
  /** Ends a handshake, or the wait for a close. */
  #patience = new Alarm(() => this.drop(HANDSHAKE_TIMEOUT));
  #openDeadline = new Alarm(() => {
    this.#opening.timedOut();
    this.drop(OPEN_TIMEOUT);
  });
  #giveUp = new Alarm(() =>
    this.#abandon({ code: 'timeout', message: `Could not connect in time: ${this.reason?.message ?? 'no answer'}` }),
  );
  #abort = () => void this.close(ABORTED);
  #backOff;
  #signal;
  #options;
  #protocol;
  #Socket;

  /**
   * @param {LinkOptions & Pick<Options, 'token'> & { protocols?: string | string[] }} options
   * @param {Protocol} protocol
   */
  constructor(options, protocol) {
    this.#options = options;
    this.#protocol = protocol;
    this.#signal = unwrapped(options, 'signal');
    this.#backOff = new BackOff(options.reconnect);
    this.#Socket = /** @type {typeof WebSocket} */ (options.WebSocket ?? globalThis.WebSocket);
    if (!this.#Socket) throw new TypeError('There is no WebSocket class here: pass one as the WebSocket option');
    this.events = new EventQueue(Boolean(options.polled), options.bufferBytes ?? DEFAULT_BUFFER_BYTES);
    this.listeners = new Listeners(this.events);
    if (options.onState) this.listeners.add(STATE, options.onState);
  }

  /** @returns {Promise<void>} the first connection */
  start() {
    const { connectTimeoutMs = 30_000 } = this.#options;
    const { promise } = (this.#connection = new Deferred());
    this.#end = new Deferred();
    this.#isFirst = true;
    this.#backOff.reset();
    this.#opening = new Opening();
    this.state = 'disconnected';
    this.reason = undefined;
    if (this.#signal?.aborted) {
      this.stop(ABORTED);
    } else {
      this.#signal?.addEventListener('abort', this.#abort);
      this.#giveUp.ringBy(now() + connectTimeoutMs);
      this.#dial();
    }
    return promise;
  }

  /** Starts again if it is closed, once that close is complete. */
  async connect() {
    const closes = this.#closes;
    if (this.state === 'closed') this.#protocol.expected?.();
    if (this.state === 'closed' && this.#end) await this.#end.promise;
    if (this.#signal?.aborted) {
      this.#protocol.calledOff?.(ABORTED);
      throw new StatewireError(ABORTED);
    }
    if (closes !== this.#closes) throw new StatewireError(LEFT);
    if (this.state === 'connected') return;
    if (this.state !== 'closed') return (this.#connection ??= new Deferred()).promise;
    this.#protocol.reopened?.();
    return this.start();
  }

  async token() {
    const supplier = this.#options.token;
    return typeof supplier === 'function' ? supplier() : supplier;
  }

  async #dial() {
    const attempt = ++this.#attempt;
    this.#patience.ringBy(now() + (this.#options.handshakeTimeoutMs ?? 10_000));
    if (this.#isFirst) this.#enter('connecting', this.reason);
    try {
      const prepared = await this.#protocol.prepare();
      if (attempt === this.#attempt) this.#open(prepared);
    } catch (error) {
      if (attempt === this.#attempt) this.drop({ code: 'token', message: `No token: ${messageOf(error)}` });
    }
  }

  /** @param {Attempt} attempt */
  #open({ url, opened }) {
    this.#openDeadline.ringBy(this.#opening.start(now()));
    try {
      /** @type {Link} */
      const link = new Link(
        new this.#Socket(url, this.#options.protocols ?? []),
        {
          opened: () => {
            this.#openDeadline.cancel();
            this.#openedMs = now();
            this.#opening.opened(this.#openedMs);
            opened(link);
          },
          received: (data) => this.#protocol.received(data, link),
          closed: (reason, close) => {
            const said = close && this.#protocol.readClose?.(close);
            if (said?.isFinal) this.stop(said.reason);
            else this.drop(said?.reason ?? reason);
          },
        },
        this.traffic,
      );
      this.link = link;
    } catch (error) {
      // A URL that is not allowed, such as ws from an https page, will not be allowed next time either.
      this.stop({ code: 'address', message: messageOf(error) });
    }
  }

  /** No less than the link's round trip, if asked as its handshake ends: that took one, and so did its opening. */
  roundTripMs() {
    return Math.min(this.#opening.tookMs, now() - this.#openedMs);
  }

  established() {
    if (this.state === 'closed') return;
    const [wasFirst, connection] = [this.#isFirst, this.#connection];
    this.#isFirst = false;
    this.#connection = undefined;
    this.#patience.cancel();
    this.#giveUp.cancel();
    this.#connectedMs = now();
    this.#enter('connected', undefined);
    if (wasFirst) this.events.hold(this.#protocol.heldUntil);
    connection?.resolve();
  }

  /**
   * Ends the link or the attempt, and plans the next.
   * @param {Reason} reason
   */
  drop(reason) {
    if (this.state === 'closed') return this.stop(reason);
    this.#hangUp();
    // A server that accepts and hangs up at once is backed off from like one that refuses.
    const wasSteady = this.state === 'connected' && now() - this.#connectedMs >= this.#backOff.minMs;
    if (wasSteady) this.#backOff.reset();
    const pauseMs = this.#backOff.pauseMs();
    // An attempt that was cut short adds nothing to the back-off, and its own time counts as the pause.
    const wasCutShort = reason === OPEN_TIMEOUT;
    if (!wasCutShort) this.#backOff.failed();
    const fromMs = wasCutShort ? this.#opening.startedMs : now();
    // A slow timer would let the resume window pass.
    if (wasSteady && timersAreSlow()) this.#dial();
    else this.#retry.ringBy(fromMs + pauseMs);
    this.#protocol.dropped?.(reason);
    this.#enter(this.#isFirst ? 'disconnected' : 'reconnecting', reason);
  }

  /**
   * Ends the link, and makes no attempt until `redial`.
   * @param {Reason} reason
   */
  suspend(reason) {
    this.drop(reason);
    this.#hangUp();
  }

  /** Ends the link, and tries again at once. */
  redial() {
    this.#hangUp();
    this.#dial();
  }

  /**
   * Leaves in good order, if there is a link to do it on.
   * @param {Reason} reason
   */
  close(reason) {
    const end = this.#end;
    this.#closes++;
    if (this.state === 'connected') {
      this.#protocol.leaving?.(reason);
      this.#patience.ringBy(now() + LINGER_MS);
      this.#enter('closed', reason);
    } else if (this.state === 'closed') {
      this.#protocol.calledOff?.(reason);
    } else {
      this.#abandon(reason);
    }
    return end?.promise ?? Promise.resolve();
  }

  /** @param {Reason} reason */
  #abandon(reason) {
    const words = this.link?.isOpen && this.#protocol.lastWords?.();
    if (words) {
      this.link?.part(words, LINGER_MS);
      this.link = undefined;
    }
    this.stop(reason);
  }

  /**
   * Ends at once, and makes no further attempt.
   * @param {Reason} reason
   */
  stop(reason) {
    const wasClosed = this.state === 'closed';
    const cause = wasClosed && this.reason ? this.reason : reason;
    this.#hangUp();
    this.#giveUp.cancel();
    this.#signal?.removeEventListener('abort', this.#abort);
    // Listeners hear of the state last, when every message has its final status.
    this.state = 'closed';
    this.reason = cause;
    this.#protocol.ended?.(cause);
    if (!wasClosed) this.listeners.emit(STATE, 'closed', cause);
    this.#connection?.reject(new StatewireError(cause));
    this.#end?.resolve();
    this.#connection = this.#end = undefined;
  }

  #hangUp() {
    this.#attempt++;
    this.#retry.cancel();
    this.#patience.cancel();
    this.#openDeadline.cancel();
    this.link?.drop();
    this.link = undefined;
  }

  /**
   * @param {State} state
   * @param {Reason | undefined} reason
   */
  #enter(state, reason) {
    if (this.state === 'closed') return;
    const changed = state !== this.state;
    this.state = state;
    this.reason = reason;
    if (changed) this.listeners.emit(STATE, state, reason);
  }
}
