/** @import { Reason } from '../../types/statewire.js' */
/** @import { Close, Link } from './link.js' */

/**
 * @typedef {object} Attempt
 * @property {string} url
 * @property {(link: Link) => void} opened must lead to `established`, or the attempt times out
 */

/**
 * What is spoken over a redialer's links.
 * @typedef {object} Protocol
 * @property {() => Promise<Attempt>} prepare
 * @property {(data: Uint8Array | string, link: Link) => void} received
 * @property {(close: Close) => { reason: Reason, isFinal: boolean } | undefined} [readClose] if a close can say why
 * @property {(reason: Reason) => void} [dropped] a link or an attempt has ended, and another will follow
 * @property {(reason: Reason) => void} [leaving] the client is closing, and its link is still open
 * @property {(reason: Reason) => void} [ended] the last link is gone
 * @property {() => string | undefined} [lastWords] for an open link that is given up before it is established
 * @property {() => void} [expected] a closed client is told to connect, perhaps while its last link lingers
 * @property {(reason: Reason) => void} [calledOff] it will not do so after all
 * @property {() => void} [reopened] it does so now
 * @property {Promise<unknown>} [heldUntil] the first connection's events wait for this
 */

export {};
