/** @import * as Api from '../types/statewire.js' */
import { socketUrl } from './connection/address.js';
import { rawCodec } from './connection/codecs.js';
import { Connection } from './connection.js';
import { seeThroughProxies } from './proxies.js';
import { joiningUrl, readClose } from './connection/raw-endpoint.js';
import { BEHIND, DEFAULT_BUFFER_BYTES, Redialer, UNDECODABLE } from './connection/redialer.js';
import { byteLength } from './connection/utf8.js';

/** The one type of message of the codec `bytes`. */
const MESSAGE = 'message';
const NOT_RAW = { code: 'no_endpoint', message: 'The server did not answer as a raw endpoint does' };

/** A client of a raw endpoint or a foreign server: one message for each WebSocket message, and no session. */
export class RawClient extends Connection {
  /** Whether it has stopped reading until the next poll. */
  #isBehind = false;
  #dialer;
  /** Undefined for `bytes`. */
  #codec;
  #bufferBytes;

  /**
   * @param {string | URL} address
   * @param {Api.RawOptions | Partial<Api.BytesOptions>} options
   * @param {'foreign' | 'endpoint'} [server]
   */
  static async connect(address, options, server) {
    const client = new RawClient(socketUrl(address), options, server);
    await client.#dialer.start();
    return client;
  }

  /**
   * @param {string} url
   * @param {Api.RawOptions | Partial<Api.BytesOptions>} options
   * @param {'foreign' | 'endpoint'} [server] only a raw endpoint gets a token, and says who is let in
   */
  constructor(url, options, server = 'foreign') {
    const isEndpoint = server === 'endpoint';
    /** @type {Redialer} */
    const dialer = new Redialer(options, {
      prepare: async () =>
        isEndpoint
          ? { url: joiningUrl(url, await dialer.token()), opened() {} }
          : { url, opened: () => dialer.established() },
      readClose: isEndpoint ? readClose : undefined,
      received: (data) => (dialer.state === 'connected' ? this.#receive(data) : this.#greeted(data)),
      leaving: () => dialer.link?.close(),
    });
    super(dialer, { catchUp: () => this.#catchUp(), roundTripMs: () => undefined });
    this.#dialer = dialer;
    const { codec = isEndpoint ? 'bytes' : 'json' } = options;
    this.#codec = codec === 'bytes' ? undefined : rawCodec(codec);
    this.#bufferBytes = options.bufferBytes ?? DEFAULT_BUFFER_BYTES;
  }

  /**
   * @param {Api.RawData} typeOrData
   * @param {object} [message]
   */
  send(typeOrData, message) {
    const data = this.#codec ? this.#codec.encode({ ...message, type: typeOrData }) : plain(typeOrData, message);
    const { link, state } = this.#dialer;
    if (state !== 'connected' || !link?.isOpen) return 'not_sent';
    if (link.bufferedBytes > 0 && link.bufferedBytes + byteLength(data) > this.#bufferBytes) return 'not_sent';
    link.send(data);
    return 'sent';
  }

  /** @param {Uint8Array | string} data an endpoint's first message, which is empty if the client is in */
  #greeted(data) {
    if (this.#dialer.state === 'closed') return;
    if (data.length === 0) this.#dialer.established();
    else this.#dialer.stop(NOT_RAW);
  }

  /** @param {Uint8Array | string} data */
  #receive(data) {
    const { events, listeners } = this.#dialer;
    try {
      const message = this.#codec?.decode(data);
      if (!this.#codec) listeners.emit(MESSAGE, data);
      else if (typeof message?.type === 'string') listeners.emit(message.type, message);
      else throw new TypeError('The message has no type');
    } catch (error) {
      listeners.emit(UNDECODABLE, { type: undefined, data, error });
    }
    events.charge(data.length);
    if (!events.isFull) return;
    this.#isBehind = true;
    if (!this.#dialer.link?.pause()) this.#dialer.suspend(BEHIND);
  }

  #catchUp() {
    if (!this.#isBehind) return;
    this.#isBehind = false;
    if (this.#dialer.link) this.#dialer.link.resume();
    else if (this.#dialer.state === 'reconnecting') this.#dialer.redial();
  }
}

seeThroughProxies(RawClient);

/**
 * @param {unknown} data
 * @param {unknown} fields
 */
function plain(data, fields) {
  if (fields !== undefined) throw new TypeError('The codec bytes sends its data alone, with no type');
  if (typeof data === 'string') return data;
  if (data instanceof ArrayBuffer) return new Uint8Array(data);
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  throw new TypeError('The codec bytes sends a string, an ArrayBuffer or a view of one');
}
