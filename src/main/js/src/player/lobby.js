/** @import * as Api from '../../types/statewire.js' */
/** @import { Client } from '../client.js' */
import { Listeners } from '../connection/listeners.js';
import { identify, seeThroughProxies } from '../proxies.js';
import { newKey } from '../session/destination.js';

const CHANGE = Symbol('change');

/**
 * A query as the lobby reads it.
 * @param {Api.Query} query
 */
function spell({ where = {}, sort = [], limit }) {
  const conditions = Object.entries(where)
    .filter(([, wanted]) => wanted !== undefined)
    .map(([field, wanted]) => [field, wanted?.constructor === Object ? wanted : { in: [wanted].flat() }]);
  return { where: Object.fromEntries(conditions), sort: [sort].flat(), limit };
}

/** @implements {Api.RoomList} */
class RoomList {
  /** @type {readonly Api.Listing[]} */
  rooms = [];
  /** Random, since a page that has reloaded may still be sent the lists of the last one. */
  #name = newKey();
  /** @type {{ view: string, limit: number } | undefined} Until the first rows. */
  #shown;
  #query = {};
  #listeners = new Listeners();
  #markShown = () => {};
  #subscriptions;
  #client;
  #closed;

  /**
   * @param {Client} client
   * @param {() => void} closed
   */
  constructor(client, closed) {
    identify(this);
    this.#client = client;
    this.#closed = closed;
    this.#subscriptions = [
      client.on('Shown', ({ list, view, limit, rows }) => {
        if (list !== this.#name) return;
        this.#shown = { view, limit };
        this.#publish(rows);
        this.#markShown();
      }),
      client.on('Changed', ({ view, gone, index, row }) => {
        if (!this.#shown || view !== this.#shown.view) return;
        const rooms = this.rooms.filter(({ room }) => room !== gone);
        if (row) rooms.splice(index, 0, row);
        this.#publish(rooms.slice(0, this.#shown.limit));
      }),
      client.onSessionLost(() => this.#follow(this.#query, Infinity).catch(() => {})),
    ];
  }

  /** @param {Api.Listing[]} rooms */
  #publish(rooms) {
    this.rooms = rooms;
    this.#listeners.emit(CHANGE, rooms);
  }

  /**
   * @param {Api.Query} query
   * @param {number} [timeoutMs]
   */
  #follow(query, timeoutMs) {
    return this.#client.request('Follow', { list: this.#name, query: spell(query) }, { timeoutMs });
  }

  /** @param {Api.Query} query */
  async setQuery(query) {
    await this.#follow(query);
    this.#query = query;
    // A new client's events are held back for a moment, and its answers are not.
    if (!this.#shown) await new Promise((resolve) => (this.#markShown = () => resolve(undefined)));
  }

  /** @type {Api.RoomList['onChange']} */
  onChange(listener) {
    const unsubscribe = this.#listeners.add(CHANGE, listener);
    listener(this.rooms);
    return unsubscribe;
  }

  /** @type {Api.RoomList['onLost']} */
  onLost(listener) {
    const unsubscribe = this.#client.onState((state, reason) => state === 'closed' && reason && listener(reason));
    this.#subscriptions.push(unsubscribe);
    return unsubscribe;
  }

  close() {
    if (this.#subscriptions.length === 0) return;
    for (const unsubscribe of this.#subscriptions.splice(0)) unsubscribe();
    this.#client.send('Unfollow', { list: this.#name });
    this.#closed();
  }
}

seeThroughProxies(RoomList);

/** A player's one connection to a game's lobby, for as long as it follows any list. */
export class Lobby {
  /** @type {Promise<Client> | undefined} */
  #connection;
  #lists = 0;
  #connect;

  /** @param {() => Promise<Client>} connect */
  constructor(connect) {
    this.#connect = connect;
  }

  get isOpen() {
    return this.#connection !== undefined;
  }

  /** @param {Api.Query} query */
  async follow(query) {
    this.#lists++;
    /** @type {RoomList | undefined} */
    let list;
    try {
      list = new RoomList(await (this.#connection ??= this.#open()), () => this.#release());
      await list.setQuery(query);
      return list;
    } catch (error) {
      if (list) list.close();
      else this.#release();
      throw error;
    }
  }

  #open() {
    const opening = this.#connect();
    const forget = () => void (this.#connection === opening && (this.#connection = undefined));
    opening.then((client) => client.onState((state) => state === 'closed' && forget()), forget);
    return opening;
  }

  #release() {
    if (--this.#lists > 0) return;
    this.#connection?.then(
      (client) => client.close(),
      () => {},
    );
    this.#connection = undefined;
  }
}
