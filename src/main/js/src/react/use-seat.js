/** @import * as Api from '../../types/statewire.js' */
/** @import * as Hooks from '../../types/react.js' */
/** @import { Way } from './seat-store.js' */
import { useEffect, useMemo, useRef } from 'react';
import { keyOf, numberOf } from './key.js';
import { useStore } from './lease.js';
import { CONNECTING, SeatStore, useHandOver } from './seat-store.js';

/** @type {Record<keyof Hooks.Wish, (player: Api.Player, wanted: any, how: Api.JoinOptions) => ReturnType<Way>>} */
const WAYS = {
  queue: (player, seek, how) => player.queue(seek, how),
  create: (player, options, how) => player.create(options, how),
  createPrivate: (player, options, how) => player.createPrivate(options, how),
  joinOrCreate: (player, options, how) => player.joinOrCreate(options, how),
  join: (player, room, how) => player.join(room, how),
  joinByCode: (player, code, how) => player.joinByCode(code, how),
};
const WAY_NAMES = /** @type {(keyof typeof WAYS)[]} */ (Object.keys(WAYS));

/**
 * As from `onClick={seat.queue}`: React's, or the DOM's.
 * @param {any} value
 */
const isEvent = (value) => typeof value?.preventDefault === 'function';

class PlayerSeatStore extends SeatStore {
  #player;

  /**
   * @param {Api.Player} player
   * @param {Hooks.Wish & { spectate?: boolean }} wish
   */
  constructor(player, wish) {
    super();
    this.#player = player;
    const name = WAY_NAMES.find((name) => (wish[name] ?? false) !== false);
    if (name) this.go(name, wish[name] === true ? undefined : wish[name], wish.spectate);
    else if (player.wasQueued) this.go('queue');
    else this.enter('rejoin', (signal) => player.rejoin({ signal }));
  }

  /**
   * @param {keyof typeof WAYS} name
   * @param {unknown} [wanted]
   * @param {boolean} [spectate]
   */
  go(name, wanted, spectate) {
    this.enter(keyOf(name, wanted, spectate), (signal) => WAYS[name](this.#player, wanted, { spectate, signal }));
  }
}

/**
 * @param {Api.Player | null | undefined} player
 * @param {Hooks.Wish & { spectate?: boolean }} [wish]
 * @returns {Hooks.Seat}
 */
export function useSeat(player, wish = {}) {
  const key = player ? keyOf('seat', numberOf(player), wish) : undefined;
  const [snapshot, current] = useStore(
    key,
    {},
    () => new PlayerSeatStore(/** @type {Api.Player} */ (player), wish),
    CONNECTING,
  );
  /** What the page asked for while there was no player. */
  const early = useRef(/** @type {Parameters<PlayerSeatStore['go']> | undefined} */ (undefined));
  const actions = useMemo(() => {
    /** @type {(name: keyof typeof WAYS) => (wanted?: unknown, how?: { spectate?: boolean }) => void} */
    const action = (name) => (given, how) => {
      const wanted = isEvent(given) ? undefined : given;
      const store = current();
      if (store) store.go(name, wanted, how?.spectate);
      else early.current = [name, wanted, how?.spectate];
    };
    return {
      .../** @type {Record<keyof typeof WAYS, ReturnType<typeof action>>} */ (
        Object.fromEntries(WAY_NAMES.map((name) => [name, action(name)]))
      ),
      cancel: async () => current()?.cancel() ?? false,
      leave() {
        early.current = undefined;
        current()?.leave();
      },
    };
  }, []);
  useEffect(() => {
    const store = current();
    if (!store || !early.current) return;
    store.go(...early.current);
    early.current = undefined;
  }, [key]);
  useHandOver(snapshot.client, current);
  return useMemo(() => ({ ...snapshot, ...actions }), [snapshot]);
}
