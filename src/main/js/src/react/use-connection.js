/** @import * as Api from '../../types/statewire.js' */
/** @import * as Hooks from '../../types/react.js' */
import { useMemo } from 'react';
import { connect } from '../statewire.js';
import { useStore } from './lease.js';
import { following, keyOfOptions } from './options.js';
import { CONNECTING, IDLE, SeatStore, useHandOver } from './seat-store.js';

class ConnectionStore extends SeatStore {
  /**
   * @param {string | URL} url
   * @param {{ current: Api.Options }} latest
   */
  constructor(url, latest) {
    super();
    this.dial = () =>
      this.enter('connect', (signal) => {
        const options = following(latest, signal);
        /** @type {Api.Options['onState']} */
        const onState = (state, reason) => {
          // From the first connection on, the store listens to the client itself.
          const isTrying = state === 'connecting' || state === 'disconnected';
          if (isTrying && !signal.aborted) this.update({ state, reason });
          return options.onState?.(state, reason);
        };
        return connect(url, { ...options, onState });
      });
    this.dial();
  }
}

/**
 * @param {string | URL | null | undefined} url
 * @param {Api.Options} [options]
 * @returns {Hooks.Connected}
 */
export function useConnection(url, options = {}) {
  const [{ client, state, reason, error }, current] = useStore(
    keyOfOptions('connection', url, options),
    options,
    (/** @type {{ current: Api.Options }} */ latest) => new ConnectionStore(url ?? '', latest),
    url ? CONNECTING : IDLE,
  );
  useHandOver(client, current);
  const retry = useMemo(() => () => void (current()?.snapshot.state === 'closed' && current()?.dial()), []);
  return useMemo(
    () => /** @type {Hooks.Connected} */ ({ client, state, reason, error, retry }),
    [client, state, reason, error],
  );
}
