// Reads CBOR (RFC 8949). Of the tags it knows big integers and decimals; any other is read as its content.
import { concat } from './frames.js';
import { toText } from './utf8.js';

const [UNSIGNED, NEGATIVE, BYTES, TEXT, ARRAY, MAP, TAG, SIMPLE] = [0, 1, 2, 3, 4, 5, 6, 7];
const [POSITIVE_BIGNUM, NEGATIVE_BIGNUM, DECIMAL] = [2, 3, 4];
const INDEFINITE = 31;
const BREAK = 0xff;

/**
 * @param {Uint8Array} bytes
 * @returns {any} with a BigInt for each integer outside the safe range
 */
export function readCbor(bytes) {
  const reader = new Reader(bytes);
  const value = reader.value();
  if (reader.at < bytes.length) throw new SyntaxError('Bytes follow the CBOR value');
  return value;
}

class Reader {
  at = 0;
  #bytes;
  #view;

  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** @returns {any} */
  value() {
    const first = this.#bytes[this.#skip(1)];
    const info = first & 31;
    switch (first >> 5) {
      case UNSIGNED:
        return this.#argument(info);
      case NEGATIVE:
        return narrow(-1n - BigInt(this.#argument(info)));
      case BYTES:
        return info === INDEFINITE ? concat(this.#chunks(BYTES)) : this.#content(info).slice();
      case TEXT:
        return toText(info === INDEFINITE ? concat(this.#chunks(TEXT)) : this.#content(info));
      case ARRAY:
        return this.#repeat(info, () => this.value());
      case MAP:
        // Unlike assignment, this takes `__proto__` as a key like any other.
        return Object.fromEntries(this.#repeat(info, () => [this.value(), this.value()]));
      case TAG:
        return tagged(this.#argument(info), this.value());
      case SIMPLE:
        return this.#simple(info);
    }
  }

  /** @param {number} info */
  #argument(info) {
    if (info < 24) return info;
    if (info === 24) return this.#view.getUint8(this.#skip(1));
    if (info === 25) return this.#view.getUint16(this.#skip(2));
    if (info === 26) return this.#view.getUint32(this.#skip(4));
    if (info === 27) return narrow(this.#view.getBigUint64(this.#skip(8)));
    throw new SyntaxError('A CBOR item has no valid length');
  }

  /** @param {number} info */
  #simple(info) {
    if (info >= 20 && info <= 23) return [false, true, null, undefined][info - 20];
    if (info === 25) return halfFloat(this.#view.getUint16(this.#skip(2)));
    if (info === 26) return this.#view.getFloat32(this.#skip(4));
    if (info === 27) return this.#view.getFloat64(this.#skip(8));
    throw new SyntaxError(`Unknown simple CBOR value ${info}`);
  }

  /** @param {number} info */
  #content(info) {
    const start = this.#skip(Number(this.#argument(info)));
    return this.#bytes.subarray(start, this.at);
  }

  /** @param {number} major */
  #chunks(major) {
    return this.#repeat(INDEFINITE, () => {
      const first = this.#bytes[this.#skip(1)];
      if (first >> 5 !== major) throw new SyntaxError('A CBOR string has a chunk of another type');
      return this.#content(first & 31);
    });
  }

  /**
   * @template T
   * @param {number} info
   * @param {() => T} read
   */
  #repeat(info, read) {
    const items = [];
    if (info === INDEFINITE) {
      while (this.#bytes[this.at] !== BREAK) items.push(read());
      this.at++;
    } else {
      for (let left = Number(this.#argument(info)); left > 0; left--) items.push(read());
    }
    return items;
  }

  /**
   * Returns where the skipped bytes start.
   * @param {number} count
   */
  #skip(count) {
    if (count > this.#bytes.length - this.at) throw new SyntaxError('The CBOR value is cut short');
    this.at += count;
    return this.at - count;
  }
}

/** @param {bigint} value */
function narrow(value) {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/**
 * @param {number | bigint} tag
 * @param {any} content
 */
function tagged(tag, content) {
  if (tag === DECIMAL) return Number(`${content[1]}e${content[0]}`);
  if (tag !== POSITIVE_BIGNUM && tag !== NEGATIVE_BIGNUM) return content;
  const magnitude = BigInt('0x0' + Array.from(content, (byte) => byte.toString(16).padStart(2, '0')).join(''));
  return narrow(tag === POSITIVE_BIGNUM ? magnitude : -1n - magnitude);
}

/** @param {number} bits */
function halfFloat(bits) {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}
