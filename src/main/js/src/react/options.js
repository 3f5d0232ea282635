/** @import * as Api from '../../types/statewire.js' */
import { onAbort } from '../connection/abort.js';
import { unwrapped } from '../proxies.js';
import { keyOf } from './key.js';

/**
 * What makes another connection when it changes.
 * @param {string} kind
 * @param {string | URL | null | undefined} url
 * @param {Api.PlayerOptions} options
 */
export function keyOfOptions(kind, url, options) {
  if (!url) return undefined;
  const { codec, token } = options;
  const ignored = { name: undefined, storage: undefined, signal: undefined };
  return keyOf(kind, url, Boolean(token), {
    ...options,
    ...ignored,
    codec: typeof codec === 'object' ? codec.name : codec,
  });
}

/**
 * Options whose functions are those of the latest render.
 * @template {Api.PlayerOptions} Options
 * @param {{ current: Options }} latest
 * @param {AbortSignal} closing
 * @returns {Options}
 */
export function following(latest, closing) {
  const { token } = latest.current;
  const either = new AbortController();
  const forget = onAbort(unwrapped(latest.current, 'signal'), () => either.abort());
  onAbort(closing, () => (forget(), either.abort()));
  return {
    ...latest.current,
    token: typeof token === 'function' ? () => /** @type {typeof token} */ (latest.current.token)() : token,
    onState: (state, reason) => latest.current.onState?.(state, reason),
    storage: unwrapped(latest.current, 'storage'),
    signal: either.signal,
  };
}
