// Writes the same values as the JSON codec does, as CBOR (RFC 8949).
import { toBytes } from './utf8.js';

const [UNSIGNED, NEGATIVE, BYTES, TEXT, ARRAY, MAP, TAG] = [0x00, 0x20, 0x40, 0x60, 0x80, 0xa0, 0xc0];
const [FALSE, TRUE, NULL, FLOAT64] = [0xf4, 0xf5, 0xf6, 0xfb];
const [POSITIVE_BIGNUM, NEGATIVE_BIGNUM] = [2, 3];

/** @param {unknown} value */
export function writeCbor(value) {
  const writer = new Writer();
  writer.value(value);
  return writer.bytes.slice(0, writer.length);
}

class Writer {
  bytes = new Uint8Array(64);
  length = 0;

  /** @param {any} value */
  value(value) {
    if (value === null || value === undefined) this.#byte(NULL);
    else if (typeof value === 'boolean') this.#byte(value ? TRUE : FALSE);
    else if (typeof value === 'number') this.#number(value);
    else if (typeof value === 'bigint') this.#bigint(value);
    else if (typeof value === 'string') this.#string(TEXT, toBytes(value));
    else if (typeof value !== 'object') throw new TypeError(`A ${typeof value} cannot be encoded`);
    else if (value instanceof Uint8Array) this.#string(BYTES, value);
    else if (typeof value.toJSON === 'function') this.value(value.toJSON());
    else if (value instanceof Map) this.#map([...value]);
    else if (Symbol.iterator in value) this.#array([...value]);
    else this.#map(Object.entries(value));
  }

  /** @param {number} value */
  #number(value) {
    // Every whole number that fits a long is an integer, -0 too: the server takes no float for one.
    if (Number.isSafeInteger(value)) {
      this.#head(value < 0 ? NEGATIVE : UNSIGNED, value < 0 ? -1 - value : value);
    } else if (Number.isInteger(value) && Math.abs(value) <= 2 ** 63) {
      this.#bigint(BigInt(value));
    } else {
      this.#byte(FLOAT64);
      this.#eightBytes().setFloat64(0, value);
    }
  }

  /** @param {bigint} value */
  #bigint(value) {
    const magnitude = value < 0n ? -1n - value : value;
    if (magnitude < 2n ** 64n) return this.#head(value < 0n ? NEGATIVE : UNSIGNED, magnitude);
    const digits = [];
    for (let rest = magnitude; rest > 0n; rest >>= 8n) digits.push(Number(rest & 0xffn));
    // Jackson reads these bytes as signed, so the first bit must be clear.
    if (digits[digits.length - 1] >= 0x80) digits.push(0);
    this.#head(TAG, value < 0n ? NEGATIVE_BIGNUM : POSITIVE_BIGNUM);
    this.#string(BYTES, Uint8Array.from(digits.reverse()));
  }

  /** @param {unknown[]} items */
  #array(items) {
    this.#head(ARRAY, items.length);
    for (const item of items) this.value(item);
  }

  /** @param {[unknown, unknown][]} entries */
  #map(entries) {
    const present = entries.filter(([, value]) => value !== undefined);
    this.#head(MAP, present.length);
    for (const [key, value] of present) {
      this.value(String(key));
      this.value(value);
    }
  }

  /**
   * @param {number} major
   * @param {Uint8Array} content
   */
  #string(major, content) {
    this.#head(major, content.length);
    const at = this.#claim(content.length);
    this.bytes.set(content, at);
  }

  /**
   * @param {number} major
   * @param {number | bigint} argument
   */
  #head(major, argument) {
    if (argument < 24) return this.#byte(major | Number(argument));
    if (argument >= 2 ** 32) {
      this.#byte(major | 27);
      return this.#eightBytes().setBigUint64(0, BigInt(argument));
    }
    const width = argument < 2 ** 8 ? 0 : argument < 2 ** 16 ? 1 : 2;
    this.#byte(major | (24 + width));
    for (let shift = (8 << width) - 8; shift >= 0; shift -= 8) this.#byte(Number(argument) >>> shift);
  }

  /** @param {number} byte */
  #byte(byte) {
    const at = this.#claim(1);
    this.bytes[at] = byte;
  }

  #eightBytes() {
    const at = this.#claim(8);
    return new DataView(this.bytes.buffer, at, 8);
  }

  /**
   * Makes room, perhaps in a new array, and returns where it starts.
   * @param {number} count
   */
  #claim(count) {
    const at = this.length;
    this.length += count;
    if (this.length > this.bytes.length) {
      const larger = new Uint8Array(Math.max(this.length, 2 * this.bytes.length));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return at;
  }
}
