// React may run an effect's clean-up and then the effect again, as StrictMode and Fast Refresh do, or put a new
// component in the place of an old one. So a store is closed only a task after its clean-up, if nobody has taken it up.
/** @import { Store } from './store.js' */
import { useEffect, useInsertionEffect, useState, useSyncExternalStore } from 'react';
import { nextTask } from '../connection/timing.js';

/**
 * @typedef {object} Held
 * @property {string} key
 * @property {Store<any>} store
 * @property {{ current: any }} latest the options of its holder's latest render
 */

/** @type {Set<Held>} Cleaned up in this task. */
const released = new Set();

/** The options that say who connects, and that no key can spell. */
const BY_IDENTITY = ['token', 'storage', 'signal', 'WebSocket'];

/** One hook's hold on its store, from one render to the next. */
class Lease {
  /** @type {Held | undefined} */
  held;
  #notify = () => {};

  subscribe = (/** @type {() => void} */ notify) => {
    this.#notify = notify;
    return () => {};
  };

  /**
   * @param {string | undefined} key
   * @param {any} options
   * @param {(latest: { current: any }) => Store<any>} open
   */
  take(key, options, open) {
    const own = this.held && released.delete(this.held) ? this.held : undefined;
    if (own?.key !== key) own?.store.close();
    if (key === undefined) return void (this.held = undefined);
    const latest = { current: options };
    const held = (this.held = own?.key === key ? own : (adopt(key, options) ?? { key, latest, store: open(latest) }));
    held.latest.current = options;
    held.store.changed = () => this.#notify();
    this.#notify();
    return () => {
      released.add(held);
      nextTask(() => released.delete(held) && held.store.close());
    };
  }
}

/**
 * Takes over from a component that has just gone, unless its store has failed.
 * @param {string} key
 * @param {any} options
 */
function adopt(key, options) {
  const fits = (/** @type {Held} */ { key: other, latest, store }) =>
    other === key && !store.snapshot.error && BY_IDENTITY.every((name) => latest.current[name] === options[name]);
  const held = [...released].find(fits);
  if (held) released.delete(held);
  return held;
}

/**
 * Keeps one store open for as long as the component is mounted and the key is the same.
 * @template {Store<any>} S
 * @template {object} Options
 * @param {string | undefined} key undefined for no store
 * @param {Options} options
 * @param {(latest: { current: Options }) => S} open
 * @param {S['snapshot']} initial shown until the store of this key is open, and on a server
 * @returns {[S['snapshot'], () => S | undefined]} the snapshot, and a function that never changes
 */
export function useStore(key, options, open, initial) {
  const [{ lease, current }] = useState(() => {
    const lease = new Lease();
    return { lease, current: () => /** @type {S | undefined} */ (lease.held?.store) };
  });
  const snapshot = useSyncExternalStore(
    lease.subscribe,
    () => (lease.held && lease.held.key === key ? lease.held.store.snapshot : initial),
    () => initial,
  );
  useInsertionEffect(() => {
    if (lease.held && lease.held.key === key) lease.held.latest.current = options;
  });
  useEffect(() => lease.take(key, options, open), [key]);
  return [snapshot, current];
}
