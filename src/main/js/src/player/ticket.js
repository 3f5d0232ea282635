/** @import * as Api from '../../types/statewire.js' */
/** @import { Client } from '../client.js' */
import { onAbort } from '../connection/abort.js';
import { Listeners } from '../connection/listeners.js';
import { StatewireError } from '../error.js';
import { awaitable, identify, seeThroughProxies } from '../proxies.js';

/**
 * @typedef {object} Ways
 * @property {() => Promise<{ client?: Client, team?: number }>} rejoin to a match that had started before a reload
 * @property {(signal: AbortSignal) => Promise<Client>} toQueue
 * @property {(room: string, team: number, signal: AbortSignal, handedOver: Promise<unknown>) => Promise<Client>} toRoom
 */

const CHANGE = Symbol('change');
const REFUSALS = ['refused', 'banned', 'version', 'malformed'];
const CANCELLED = { code: 'cancelled', message: 'The ticket was cancelled' };

/**
 * A place in a queue. It joins the room when it is matched, and leaves that again if the match does not start.
 * @implements {Api.Ticket}
 */
export class Ticket {
  /** @type {Api.Ticket['stage']} */
  stage = 'waiting';
  /** @type {number | undefined} */
  team;
  reason = '';
  /** @type {Api.Progress | undefined} */
  progress;
  /** @type {Client | undefined} Once it has connected. */
  #queue;
  #leaveQueue = new AbortController();
  /** @type {{ room: string, leave: AbortController, client: Promise<Client> } | undefined} While it is matched. */
  #seat;
  #ended = false;
  #listeners = new Listeners();
  /** @type {(client: Client) => void} */
  #resolve = () => {};
  /** @type {(error: unknown) => void} */
  #reject = () => {};
  /** @type {Promise<any>} */
  match = new Promise((resolve, reject) => ([this.#resolve, this.#reject] = [resolve, reject]));
  #entered;
  #ways;

  /**
   * @param {Ways} ways
   * @param {AbortSignal} [signal] gives up the ticket, or its match
   */
  constructor(ways, signal) {
    identify(this);
    this.#ways = ways;
    awaitable(this.match).catch(() => {});
    this.#entered = this.#enter().catch((error) => this.#fail(error));
    onAbort(signal, () => {
      this.#fail(new StatewireError(CANCELLED), 'cancelled');
      this.#seat?.leave.abort();
    });
  }

  async #enter() {
    const running = await this.#ways.rejoin();
    if (running.client) {
      this.team = running.team;
      return this.#start(running.client);
    }
    const queue = (this.#queue = await this.#ways.toQueue(this.#leaveQueue.signal));
    queue.on('Standing', (standing) => this.#follow(standing));
    queue.on('Progress', (progress) => {
      this.progress = progress;
      if (this.stage === 'waiting') this.#listeners.emit(CHANGE, this);
    });
    queue.onState((state, reason) => state === 'closed' && reason && this.#fail(new StatewireError(reason)));
  }

  /** @param {{ stage: Api.Ticket['stage'], room: string | null, team: number, reason: string }} standing */
  #follow({ stage, room, team, reason }) {
    if (this.#ended) return;
    if (this.#seat?.room !== room) {
      this.#seat?.leave.abort();
      this.#seat = room ? this.#join(room, team) : undefined;
    }
    this.team = room ? team : undefined;
    this.reason = reason;
    if (stage === 'started') {
      this.#seat?.client.then(
        (client) => this.#start(client),
        (error) => this.#fail(error),
      );
    } else if (stage === 'waiting' || stage === 'matched') {
      this.stage = stage;
      this.#listeners.emit(CHANGE, this);
    } else {
      this.#fail(new StatewireError(stage === 'cancelled' ? CANCELLED : { code: stage, message: reason }), stage);
    }
  }

  /**
   * @param {string} room
   * @param {number} team
   */
  #join(room, team) {
    const leave = new AbortController();
    const client = this.#ways.toRoom(room, team, leave.signal, this.match);
    // The queue speaks for any other failure.
    client.catch((error) => REFUSALS.includes(error.code) && this.#seat?.client === client && this.#fail(error));
    return { room, leave, client };
  }

  /** @param {Client} client */
  #start(client) {
    if (this.#ended) return;
    this.#resolve(client);
    this.#end('started');
  }

  /**
   * @param {any} error
   * @param {Api.Ticket['stage']} stage
   */
  #fail(error, stage = 'failed') {
    if (this.#ended) return;
    this.reason = stage === 'cancelled' ? '' : error.message;
    this.#reject(error);
    this.#seat?.leave.abort();
    this.#end(stage);
  }

  /** @param {Api.Ticket['stage']} stage */
  #end(stage) {
    this.#ended = true;
    this.stage = stage;
    this.#leaveQueue.abort();
    this.#listeners.emit(CHANGE, this);
  }

  /** @type {Api.Ticket['onChange']} */
  onChange(listener) {
    return this.#listeners.add(CHANGE, listener);
  }

  async cancel() {
    await this.#entered;
    let standing;
    // A client that loses its session enters again, so it asks until it has an answer or the ticket has ended.
    while (!standing && !this.#ended && this.#queue && this.#queue.state !== 'closed') {
      standing = await this.#queue
        .request('Cancel')
        .catch((error) => (error.outcome === 'rejected' && !this.#ended ? Promise.reject(error) : undefined));
    }
    const stage = standing?.stage ?? this.stage;
    return stage !== 'matched' && stage !== 'started';
  }
}

seeThroughProxies(Ticket);
