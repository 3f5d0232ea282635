/** @import * as Api from '../../types/statewire.js' */
/** @import * as Hooks from '../../types/react.js' */
import { useMemo } from 'react';
import { signIn } from '../statewire.js';
import { useStore } from './lease.js';
import { following, keyOfOptions } from './options.js';
import { Store } from './store.js';

/** @typedef {Pick<Hooks.SignedIn, 'player' | 'name' | 'error'>} PlayerSnapshot */

/** @type {PlayerSnapshot} */
const SIGNING_IN = { player: undefined, name: undefined, error: undefined };

/** @extends {Store<PlayerSnapshot>} */
class PlayerStore extends Store {
  #signIn;

  /** @param {(signal: AbortSignal) => Promise<Api.Player>} signIn */
  constructor(signIn) {
    super(SIGNING_IN);
    this.#signIn = signIn;
    this.#open();
  }

  #open() {
    this.#signIn(this.signal).then(
      (player) => this.signal.aborted || this.update({ player, name: player.name }),
      (error) => this.signal.aborted || this.update({ error }),
    );
  }

  retry() {
    if (!this.snapshot.error) return;
    this.update(SIGNING_IN);
    this.#open();
  }

  /** @param {string} name */
  async rename(name) {
    const { player } = this.snapshot;
    if (!player) throw new TypeError('The player has not signed in');
    await player.rename(name);
    this.update({ name: player.name });
  }

  close() {
    super.close();
    this.update(SIGNING_IN);
  }
}

/**
 * @param {string | URL | null | undefined} url
 * @param {Api.PlayerOptions} [options]
 * @returns {Hooks.SignedIn}
 */
export function usePlayer(url, options = {}) {
  const [snapshot, current] = useStore(
    keyOfOptions('player', url, options),
    options,
    (/** @type {{ current: Api.PlayerOptions }} */ latest) =>
      new PlayerStore((signal) => signIn(url ?? '', following(latest, signal))),
    SIGNING_IN,
  );
  const actions = useMemo(
    () => ({
      retry: () => current()?.retry(),
      rename: (/** @type {string} */ name) =>
        current()?.rename(name) ?? Promise.reject(new TypeError('The player has not signed in')),
    }),
    [],
  );
  return useMemo(() => ({ ...snapshot, ...actions }), [snapshot]);
}
