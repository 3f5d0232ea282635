/** @import * as Api from '../../types/statewire.js' */
/** @import { Seat } from '../../types/react.js' */
import { useEffect } from 'react';
import { Connection } from '../connection.js';
import { Deferred } from '../connection/deferred.js';
import { StatewireError } from '../error.js';
import { Store } from './store.js';

/**
 * @typedef {Pick<Seat, 'client' | 'state' | 'reason' | 'error' | 'ticket'>} SeatSnapshot
 * @typedef {(signal: AbortSignal) => Api.Ticket | Promise<Api.Client | undefined>} Way
 */

/** The render that shows a client may itself be waiting for its events, under Suspense. */
const MAX_HOLD_MS = 1000;

/** @type {SeatSnapshot} */
export const IDLE = { client: undefined, state: 'idle', reason: undefined, error: undefined, ticket: undefined };
/** @type {SeatSnapshot} */
export const CONNECTING = { ...IDLE, state: 'connecting' };

/**
 * One place in a room at a time, and the way there.
 * @extends {Store<SeatSnapshot>}
 */
export class SeatStore extends Store {
  #stay = new AbortController();
  /** @type {string | undefined} Names the way that has yet to lead anywhere. */
  #underWay;
  /** @type {Api.Ticket | undefined} */
  #ticket;
  /** Lets the client's first events through. Until then, no component has had the chance to listen. */
  shown = () => {};

  constructor() {
    super(IDLE);
  }

  /**
   * Leaves, and goes this way, unless it is on it already.
   * @param {string} name
   * @param {Way} way
   */
  async enter(name, way) {
    if (this.#underWay === name || this.signal.aborted) return;
    this.#quit();
    const { signal } = (this.#stay = new AbortController());
    this.#underWay = name;
    this.update(CONNECTING);
    try {
      const going = way(signal);
      const client = await ('match' in going ? this.#wait(going, signal) : going);
      if (signal.aborted) return;
      if (client) this.#sit(client, signal);
      else this.leave();
    } catch (thrown) {
      if (signal.aborted) return;
      const error = /** @type {StatewireError} */ (thrown);
      this.leave();
      if (error.code === 'cancelled') return;
      this.update({ state: 'closed', reason: { code: error.code ?? 'error', message: error.message }, error });
    }
  }

  /**
   * @param {Api.Ticket} ticket
   * @param {AbortSignal} signal
   */
  #wait(ticket, signal) {
    const show = () => {
      const { stage, team, reason, progress } = ticket;
      if (!signal.aborted) this.update({ ticket: { stage, team, reason, progress } });
    };
    this.#ticket = ticket;
    this.update({ state: 'queued' });
    ticket.onChange(show);
    show();
    return ticket.match;
  }

  /**
   * @param {Api.Client} client
   * @param {AbortSignal} signal
   */
  #sit(client, signal) {
    const show = () => {
      const { state, reason } = client;
      const isFault = state === 'closed' && reason && reason.code !== 'left';
      if (!signal.aborted)
        this.update({ client, state, reason, error: isFault ? new StatewireError(reason) : undefined });
    };
    this.#underWay = undefined;
    const { promise, resolve } = new Deferred();
    const timer = setTimeout(resolve, MAX_HOLD_MS);
    this.shown = () => (clearTimeout(timer), resolve());
    Connection.hold(client, promise);
    client.onState(show);
    show();
  }

  async cancel() {
    return this.#ticket ? this.#ticket.cancel() : false;
  }

  leave() {
    this.#quit();
    this.update(IDLE);
  }

  #quit() {
    this.snapshot.client?.close();
    this.#stay.abort();
    this.shown();
    this.#underWay = this.#ticket = undefined;
  }

  close() {
    super.close();
    this.#quit();
    this.update(CONNECTING);
  }
}

/**
 * The effects of a client's first render have run by the task after this one's, so its listeners miss nothing.
 * @param {Api.Client | undefined} client
 * @param {() => SeatStore | undefined} current
 */
export function useHandOver(client, current) {
  useEffect(() => {
    const store = current();
    if (client && store?.snapshot.client === client) store.shown();
  }, [client]);
}
