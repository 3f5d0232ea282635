/** @import * as Api from '../types/statewire.js' */
import { Client } from './client.js';
import { Player } from './player/player.js';
import { RawClient } from './raw.js';

export { StatewireError } from './error.js';
export { revealedStream, WyRand } from './random.js';
export { verifyRelease } from './release.js';

/**
 * @param {string | URL} url
 * @param {Api.Options} [options]
 */
export function connect(url, options = {}) {
  return Client.connect(url, options);
}

/**
 * @param {string | URL} url
 * @param {Api.PlayerOptions} [options]
 */
export function signIn(url, options = {}) {
  return Player.signIn(url, options);
}

/**
 * @param {string | URL} url
 * @param {Api.RawOptions | Api.BytesOptions} [options]
 */
export function connectRaw(url, options = {}) {
  return RawClient.connect(url, options);
}

/**
 * @param {string | URL} url
 * @param {(Api.RawOptions | Partial<Api.BytesOptions>) & Pick<Api.Options, 'token'>} [options]
 */
export function joinRaw(url, options = {}) {
  return RawClient.connect(url, options, 'endpoint');
}
