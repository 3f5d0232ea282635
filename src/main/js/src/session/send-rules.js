/** @import { Reason } from '../../types/statewire.js' */
/** @import { Entry } from './outbox.js' */
/** @import { WorldInfo } from '../replica/view.js' */
import { DEFAULT_CHANNEL } from '../connection/frames.js';

/**
 * @typedef {object} Welcome
 * @property {string} id
 * @property {string} room
 * @property {string} secret
 * @property {number} epoch
 * @property {Record<number, number>} [received]
 * @property {Record<number, number>} [saved]
 * @property {Record<number, number>} [rewind]
 * @property {number} [rewindTick]
 * @property {{ sent?: Record<number, number>, input?: number }} [inherited]
 * @property {Record<string, number>} [types]
 * @property {Record<number, { kind: string, overflow: string }>} [channels]
 * @property {number} maxMessageBytes
 * @property {number} resumeMs
 * @property {number} idleMs
 * @property {WorldInfo} [world]
 */

/** What a `welcome` lays down for the client's messages. */
export class SendRules {
  #types;
  #channels;
  #maxMessageBytes;

  /** @param {Partial<Welcome>} welcome */
  constructor({ types = {}, channels = {}, maxMessageBytes = Infinity }) {
    this.#types = new Map(Object.entries(types));
    this.#channels = channels;
    this.#maxMessageBytes = maxMessageBytes;
  }

  /**
   * Puts an unsent frame on its channel.
   * @param {Entry} entry
   * @returns {Reason | undefined} why it may not be sent
   */
  route(entry) {
    entry.channel = entry.answers ? DEFAULT_CHANNEL : (this.#types.get(entry.subject) ?? DEFAULT_CHANNEL);
    if (entry.delivery) entry.kind = this.#channels[entry.channel]?.kind === 'unreliable' ? 'lossy' : 'msg';
    if (entry.bodyBytes <= this.#maxMessageBytes) return undefined;
    return {
      code: 'too_large',
      message: `The message has ${entry.bodyBytes} bytes, and the limit is ${this.#maxMessageBytes}`,
    };
  }

  /** @param {Entry} entry */
  overflow(entry) {
    return this.#channels[entry.channel]?.overflow;
  }
}
