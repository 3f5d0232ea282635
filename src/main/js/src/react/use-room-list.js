/** @import * as Api from '../../types/statewire.js' */
/** @import * as Hooks from '../../types/react.js' */
import { useEffect, useMemo } from 'react';
import { StatewireError } from '../error.js';
import { keyOf, numberOf } from './key.js';
import { useStore } from './lease.js';
import { Store } from './store.js';

/** @typedef {Omit<Hooks.Rooms, 'retry'>} ListSnapshot */

/** @type {ListSnapshot} */
const LOADING = { rooms: [], loading: true, error: undefined };

/**
 * One room list, which follows the latest query that it was given.
 * @extends {Store<ListSnapshot>}
 */
class ListStore extends Store {
  /** @type {Api.RoomList | undefined} */
  #list;
  /** @type {string | undefined} */
  #key;
  /** @type {Api.Query} */
  #query = {};
  /** Queries take turns, and one that a later one has overtaken is skipped. */
  #turn = Promise.resolve();
  #player;

  /** @param {Api.Player} player */
  constructor(player) {
    super(LOADING);
    this.#player = player;
  }

  /**
   * @param {string} key
   * @param {Api.Query} query
   */
  follow(key, query) {
    if (key === this.#key) return;
    this.#key = key;
    this.#query = query;
    this.#load();
  }

  retry() {
    if (!this.snapshot.error || this.snapshot.loading) return;
    this.update({ error: undefined });
    this.#load();
  }

  #load() {
    const [key, query] = [this.#key, this.#query];
    this.update({ loading: true });
    const isWanted = () => key === this.#key && !this.signal.aborted;
    this.#turn = this.#turn.then(async () => {
      if (!isWanted()) return;
      const error = await (this.#list?.setQuery(query) ?? this.#open(query)).catch((error) => error);
      if (isWanted()) this.update({ loading: false, error });
    });
  }

  /** @param {Api.Query} query */
  async #open(query) {
    const list = await this.#player.list(query);
    if (this.signal.aborted) return list.close();
    this.#list = list;
    list.onChange((rooms) => this.update({ rooms }));
    list.onLost((reason) => {
      this.#drop();
      this.update({ error: new StatewireError(reason) });
    });
  }

  #drop() {
    this.#list?.close();
    this.#list = undefined;
  }

  close() {
    super.close();
    this.#drop();
  }
}

/**
 * @param {Api.Player | null | undefined} player
 * @param {Api.Query} [query]
 * @returns {Hooks.Rooms}
 */
export function useRoomList(player, query = {}) {
  const key = player ? keyOf('list', numberOf(player)) : undefined;
  const [snapshot, current] = useStore(key, {}, () => new ListStore(/** @type {Api.Player} */ (player)), LOADING);
  const queryKey = keyOf(query);
  useEffect(() => current()?.follow(queryKey, query), [key, queryKey]);
  const retry = useMemo(() => () => current()?.retry(), []);
  return useMemo(() => ({ ...snapshot, retry }), [snapshot]);
}
