/** @import * as Api from '../../types/statewire.js' */
/** @import { Steering } from '../session/client-session.js' */
/** @import { Seat } from '../session/kept-seats.js' */
/** @import { Guest } from './guest.js' */
import { Client } from '../client.js';
import { roomOfCode, socketUrl } from '../connection/address.js';
import { writeJson } from '../connection/json.js';
import { Listeners } from '../connection/listeners.js';
import { StatewireError } from '../error.js';
import { identify, seeThroughProxies, unwrapped } from '../proxies.js';
import { newKey } from '../session/destination.js';
import { claimSeat, findSeat, holdSeat } from '../session/kept-seats.js';
import { GuestAccount } from './guest.js';
import { Lobby } from './lobby.js';
import { Ticket } from './ticket.js';

const KEY_KEPT_MS = 7 * 86_400_000;

const signalOf = (/** @type {Api.Abortable | undefined} */ how) => unwrapped(how, 'signal');

/** One player of one game. All its clients have one key, and so one identity. Its manual is the type declarations. */
export class Player {
  /** @type {Guest | undefined} */
  #guest;
  /** @type {Promise<Guest | undefined> | undefined} */
  #signingIn;
  #notices = new Listeners();
  #lobby = new Lobby(() => this.#toCompanion('lobby', {}));
  /** @type {Set<() => void>} Each aborts a client that has not closed. */
  #clients = new Set();
  #closed = false;
  #releaseKey;
  #key;
  #account;
  #url;
  #options;

  /**
   * @param {string | URL} address
   * @param {Api.PlayerOptions} options
   */
  static async signIn(address, options) {
    const url = new URL(socketUrl(address));
    const [, base, endpoint] = /^(.*)\/ws\/([\w-]+)\/?$/.exec(url.pathname) ?? [];
    if (!endpoint) throw new TypeError(`A game's URL ends in /ws/ENDPOINT, and ${url.pathname} does not`);
    const account = new GuestAccount(`${url.origin.replace(/^ws/, 'http')}${base}/statewire/guests`, options);
    const player = new Player(`${url.origin}${base}/ws/${endpoint}`, options, account);
    try {
      player.#guest = (options.guest ?? !options.token) ? await account.signIn() : undefined;
      if (options.guest && !player.#guest) {
        throw new StatewireError({ code: 'no_endpoint', message: 'The server has no guests (statewire.auth.guests)' });
      }
      return player;
    } catch (error) {
      player.close();
      throw error;
    }
  }

  /**
   * @param {string} url
   * @param {Api.PlayerOptions} options
   * @param {GuestAccount} account
   */
  constructor(url, options, account) {
    identify(this);
    this.#url = url;
    this.#options = options;
    this.#account = account;
    const request = `player ${url}`;
    const kept = options.keepSeat === false ? undefined : claimSeat((seat) => seat.request === request);
    const key = (this.#key = options.key ?? kept?.key ?? newKey());
    const describe = () => ({ request, key, untilMs: Date.now() + KEY_KEPT_MS });
    const release = holdSeat(() => (options.keepSeat === false ? undefined : describe()));
    // The next player of this page may yet want the seats that are kept under it.
    this.#releaseKey = () => release(kept);
    const signal = signalOf(options);
    signal?.addEventListener('abort', () => this.close(), { once: true });
    this.#closed = signal?.aborted ?? false;
  }

  get id() {
    return this.#guest?.id;
  }

  get name() {
    return this.#guest?.name;
  }

  get token() {
    return this.#guest?.token;
  }

  /** @param {string} name */
  async rename(name) {
    if (!this.#guest) throw new TypeError('Only a guest is renamed here');
    this.#guest = (await this.#account.rename(this.#guest.token, name)) ?? this.#guest;
  }

  /**
   * @param {string} url
   * @param {Api.Options} options
   * @param {Steering} [steering]
   */
  async #connect(url, options, steering) {
    const token = this.#guest ? () => /** @type {string} */ (this.token) : this.#options.token;
    const signal = this.#signalFor(options.signal);
    const connect = () => Client.connect(url, { ...options, token, key: this.#key, signal }, steering);
    const guest = this.#guest;
    return connect().catch(async (error) => {
      if (!guest || error.code !== 'unauthorized') throw error;
      await this.#replace(guest);
      return connect();
    });
  }

  /**
   * Signs in anew, once for all the clients that a server has refused: one that saves nothing forgets its guests at a restart.
   * @param {Guest} forgotten
   */
  async #replace(forgotten) {
    if (this.#guest !== forgotten) return;
    this.#signingIn ??= this.#account.signIn(forgotten.name).finally(() => (this.#signingIn = undefined));
    this.#guest = (await this.#signingIn) ?? forgotten;
  }

  /**
   * As much of a signal as a client uses. A client listens only while it is open, so the player keeps no closed one, and
   * closes one that has connected again.
   * @param {AbortSignal | undefined} own
   */
  #signalFor(own) {
    const isAborted = () => this.#closed || Boolean(own?.aborted);
    const signal = {
      get aborted() {
        return isAborted();
      },
      addEventListener: (/** @type {'abort'} */ type, /** @type {() => void} */ abort) => {
        this.#clients.add(abort);
        own?.addEventListener(type, abort);
      },
      removeEventListener: (/** @type {'abort'} */ type, /** @type {() => void} */ abort) => {
        this.#clients.delete(abort);
        own?.removeEventListener(type, abort);
      },
    };
    return /** @type {AbortSignal} */ (signal);
  }

  /**
   * @param {string | undefined} room
   * @param {Api.Options} [more]
   * @param {Steering} [steering]
   */
  #toGame(room, more, steering) {
    const url = room === undefined ? this.#url : `${this.#url}/${encodeURIComponent(room)}`;
    return this.#connect(url, { ...this.#options, signal: undefined, ...more }, steering);
  }

  /**
   * @param {'lobby' | 'queue'} role
   * @param {Api.Options} more
   */
  async #toCompanion(role, more) {
    const { WebSocket, reconnect, connectTimeoutMs, handshakeTimeoutMs, keepSeat } = this.#options;
    const options = { WebSocket, reconnect, connectTimeoutMs, handshakeTimeoutMs, keepSeat, ...more };
    const client = await this.#connect(`${this.#url}.${role}/main`, options);
    client.on('Notice', ({ type, message }) => {
      // A player who is in both is sent it in both.
      if (role === 'lobby' || !this.#lobby.isOpen) this.#notices.emit(type, message);
    });
    return client;
  }

  /** @param {Api.Query} [query] */
  list(query = {}) {
    return this.#lobby.follow(query);
  }

  /**
   * @param {unknown} [options]
   * @param {Api.Abortable} [how]
   */
  create(options, how) {
    return this.#toGame(undefined, { options, make: 'public', signal: signalOf(how) });
  }

  /**
   * @param {unknown} [options]
   * @param {Api.Abortable} [how]
   */
  createPrivate(options, how) {
    return this.#toGame(undefined, { options, make: 'private', signal: signalOf(how) });
  }

  /**
   * @param {unknown} [options]
   * @param {Api.Abortable} [how]
   */
  joinOrCreate(options, how) {
    return this.#toGame(undefined, { options, signal: signalOf(how) });
  }

  /**
   * @param {string} room
   * @param {Api.JoinOptions} [how]
   */
  join(room, how) {
    return this.#toGame(String(room), { create: false, spectate: how?.spectate, signal: signalOf(how) });
  }

  /**
   * @param {string} code
   * @param {Api.JoinOptions} [how]
   */
  async joinByCode(code, how) {
    const room = roomOfCode(String(code));
    if (!room)
      throw new StatewireError({
        code: 'no_room',
        message: 'A code has six letters and digits, and no 0, 1, I, L or O',
      });
    return this.join(room, how);
  }

  /**
   * @param {string} prefix of its room's URL
   * @param {(seat: Seat) => unknown} [fits]
   */
  #kept(prefix, fits = () => true) {
    return findSeat((seat) => Boolean(seat.key === this.#key && seat.url?.startsWith(prefix) && fits(seat)));
  }

  get wasQueued() {
    return this.#kept(`${this.#url}.queue/`) !== undefined;
  }

  /** @param {Api.Abortable} [how] */
  rejoin(how) {
    // The seat of a match that has yet to start is its ticket's.
    const seat = this.#kept(`${this.#url}/`, ({ team }) => team === undefined || !this.wasQueued);
    return this.#returnTo(seat, signalOf(how));
  }

  /**
   * @param {Seat | undefined} seat
   * @param {AbortSignal | undefined} signal
   */
  async #returnTo(seat, signal) {
    if (!seat?.room) return undefined;
    const { room, spectate, connect = 'null' } = seat;
    const options = { create: false, spectate, signal, connectMessage: JSON.parse(connect) ?? undefined };
    return this.#toGame(room, options, { mayJoin: false }).catch((error) =>
      error.code === 'expired' ? undefined : Promise.reject(error),
    );
  }

  /**
   * @param {Api.Seek} [seek]
   * @param {Api.Abortable} [how]
   */
  queue(seek, how) {
    const { party, ...rest } = seek ?? {};
    const wish = { ...rest, party: party?.id, partySize: party?.size };
    const seat = this.#kept(`${this.#url}.queue/`);
    const kept = seat?.connect ? JSON.parse(seat.connect) : undefined;
    const goesOn = kept && (!seek || writeJson({ ...wish, ticket: kept.ticket }) === seat?.connect);
    const connectMessage = goesOn ? kept : { ...wish, ticket: newKey() };
    const match = seat ? undefined : this.#kept(`${this.#url}/`, ({ team }) => team !== undefined);
    return new Ticket(
      {
        rejoin: async () => ({ client: await this.#returnTo(match, signalOf(how)), team: match?.team }),
        toQueue: (signal) => {
          // A join, unlike a return, puts the new ticket in the place of the earlier page's.
          if (!goesOn) claimSeat((other) => other === seat);
          return this.#toCompanion('queue', { connectMessage, signal });
        },
        toRoom: (room, team, signal, heldUntil) => this.#toGame(room, { create: false, signal }, { heldUntil, team }),
      },
      signalOf(how),
    );
  }

  /** @type {Api.Player['on']} */
  on(type, listener) {
    return this.#notices.add(type, listener);
  }

  close() {
    this.#closed = true;
    this.#releaseKey();
    for (const abort of [...this.#clients]) abort();
  }
}

seeThroughProxies(Player);
