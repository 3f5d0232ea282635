/** @import * as Api from '../types/statewire.js' */
import { socketUrl } from './connection/address.js';
import { rawCodec } from './connection/codecs.js';
import { Connection } from './connection.js';
import { DEFAULT_BUFFER_BYTES, Redialer, UNDECODABLE } from './connection/redialer.js';
import { byteLength } from './connection/utf8.js';

/** A client of a foreign server: one typed message for each WebSocket message, and no session. */
export class RawClient extends Connection {
  #dialer;
  #codec;
  #bufferBytes;

  /**
   * @param {string | URL} address
   * @param {Api.RawOptions} options
   */
  static async connect(address, options) {
    const client = new RawClient(socketUrl(address), options);
    await client.#dialer.start();
    return client;
  }

  /**
   * @param {string} url
   * @param {Api.RawOptions} options
   */
  constructor(url, options) {
    /** @type {Redialer} */
    const dialer = new Redialer(options, {
      prepare: async () => ({ url, opened: () => dialer.established() }),
      received: (data) => this.#receive(data),
      leaving: () => dialer.link?.close(),
    });
    super(dialer);
    this.#dialer = dialer;
    this.#codec = rawCodec(options.codec);
    this.#bufferBytes = options.bufferBytes ?? DEFAULT_BUFFER_BYTES;
  }

  /**
   * @param {string} type
   * @param {object} [message]
   */
  send(type, message) {
    const data = this.#codec.encode({ ...message, type });
    const { link } = this.#dialer;
    if (!link?.isOpen) return 'not_sent';
    if (link.bufferedBytes > 0 && link.bufferedBytes + byteLength(data) > this.#bufferBytes) return 'not_sent';
    link.send(data);
    return 'sent';
  }

  /** @param {Uint8Array | string} data */
  #receive(data) {
    if (this.state === 'closed') return;
    const { listeners } = this.#dialer;
    try {
      const message = this.#codec.decode(data);
      if (typeof message?.type !== 'string') throw new TypeError('The message has no type');
      listeners.emit(message.type, message);
    } catch (error) {
      listeners.emit(UNDECODABLE, { type: undefined, data, error });
    }
  }
}
