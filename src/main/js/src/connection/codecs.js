/** @import { Codec, RawCodec } from '../../types/statewire.js' */
import { readCbor } from './cbor-reader.js';
import { writeCbor } from './cbor-writer.js';
import { parseJson, writeJson } from './json.js';
import { toBytes, toText } from './utf8.js';

/**
 * A codec as a session uses it: a string is JSON that goes on the frame's line, and bytes are counted.
 * @typedef {object} BodyCodec
 * @property {string} name
 * @property {(value: unknown, type: string, reply: boolean) => Uint8Array | string} encode
 * @property {(body: Uint8Array | string, type: string, reply: boolean) => any} decode
 */

const BUILT_IN = [
  { name: 'json', encode: writeJson, decode: (/** @type {Uint8Array | string} */ body) => parseJson(toText(body)) },
  { name: 'cbor', encode: writeCbor, decode: (/** @type {Uint8Array | string} */ body) => readCbor(toBytes(body)) },
];

/**
 * @param {string | Codec} choice
 * @returns {BodyCodec}
 */
export function bodyCodec(choice = 'json') {
  if (typeof choice === 'string') return builtIn(choice);
  return {
    name: choice.name,
    // A copy, because the body is kept for resending and the codec may reuse its buffer.
    encode: (value, type, reply) => new Uint8Array(toBytes(choice.encode(value, type, reply))),
    decode: (body, type, reply) => choice.decode(toBytes(body), type, reply),
  };
}

/**
 * @param {string | RawCodec} choice
 * @returns {RawCodec}
 */
export function rawCodec(choice = 'json') {
  return typeof choice === 'string' ? builtIn(choice) : choice;
}

/** @param {string} name */
function builtIn(name) {
  const codec = BUILT_IN.find((candidate) => candidate.name === name);
  if (!codec)
    throw new TypeError(`No codec is built in as "${name}": give json, cbor, a codec object or, in raw mode, bytes`);
  return codec;
}
