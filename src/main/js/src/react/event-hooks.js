/** @import * as Api from '../../types/statewire.js' */
import { useEffect, useInsertionEffect, useState } from 'react';
import { onFrame, STEP } from './frames.js';

/** After a stall, such as a hidden tab, no more than this is made up for. */
const MAX_OWED_MS = 250;

/**
 * A function that never changes, and calls that of the latest render.
 * @template {unknown[]} Args
 * @template Result
 * @param {(...args: Args) => Result} callback
 * @returns {(...args: Args) => Result}
 */
export function useLatest(callback) {
  if (typeof callback !== 'function')
    throw new TypeError(`The hook takes a function, and was given ${typeof callback}`);
  const [latest] = useState(() => ({ callback, call: (/** @type {Args} */ ...args) => latest.callback(...args) }));
  useInsertionEffect(() => void (latest.callback = callback));
  return latest.call;
}

/**
 * @param {Pick<Api.Client, 'on'> | null | undefined} source
 * @param {string} type
 * @param {(message: any) => unknown} listener
 */
export function useMessage(source, type, listener) {
  const hear = useLatest(listener);
  useEffect(() => source?.on(type, hear), [source, type]);
}

/**
 * @param {Api.Client | null | undefined} client
 * @param {string} type
 * @param {(request: any) => unknown} handler
 */
export function useAnswer(client, type, handler) {
  const answer = useLatest(handler);
  useEffect(() => client?.answer(type, answer), [client, type]);
}

/**
 * @param {(elapsedMs: number) => unknown} callback
 * @param {{ perSecond?: number }} [options]
 */
export function useFrame(callback, { perSecond } = {}) {
  if (perSecond !== undefined && !(perSecond > 0 && perSecond <= 1000)) {
    throw new RangeError(`perSecond is above 0 and at most 1,000, and ${perSecond} is not`);
  }
  const step = useLatest(callback);
  useEffect(() => {
    /** @type {number | undefined} */
    let lastMs;
    let owedMs = 0;
    return onFrame(STEP, (nowMs) => {
      const elapsedMs = nowMs - (lastMs ?? nowMs);
      lastMs = nowMs;
      if (!perSecond) return step(elapsedMs);
      const stepMs = 1000 / perSecond;
      owedMs += Math.min(elapsedMs, MAX_OWED_MS);
      while (owedMs >= stepMs) {
        owedMs -= stepMs;
        step(stepMs);
      }
    });
  }, [perSecond]);
}
