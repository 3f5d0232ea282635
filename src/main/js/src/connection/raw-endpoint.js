// What a raw endpoint of ours asks of a WebSocket, and says with it: a query, and the close.
/** @import { Reason } from '../../types/statewire.js' */
/** @import { Close } from './link.js' */

/** A broken frame, text that is no UTF-8, a wrong channel, and a message over the limit. */
const FAULTS = [1002, 1007, 1008, 1009];
const RETRIES = [1012, 1013];
const SPELT_REASON = /^([a-z_]+)(?:: (.*))?$/s;

/**
 * Adds to the query and rewrites none of it. Of two equal names, the server takes the later.
 * @param {string} url
 * @param {string | undefined} token
 */
export function joiningUrl(url, token) {
  return `${url}${url.includes('?') ? '&' : '?'}ready${token ? `&token=${encodeURIComponent(token)}` : ''}`;
}

/**
 * @param {Close} close
 * @returns {{ reason: Reason, isFinal: boolean } | undefined} undefined if the link has only been lost
 */
export function readClose({ code, reason: text }) {
  const isFinal = FAULTS.includes(code) || Math.floor(code / 100) === 44;
  const [, name, message] = SPELT_REASON.exec(text) ?? [];
  if (name && (isFinal || RETRIES.includes(code))) return { reason: { code: name, message: message || name }, isFinal };
  if (!isFinal) return undefined;
  const unnamed = FAULTS.includes(code) ? 'malformed' : 'refused';
  return { reason: { code: unnamed, message: text || `The WebSocket closed with ${code}` }, isFinal };
}
