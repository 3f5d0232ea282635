/** @import { Cell, ComponentType, Kind, Row, Rows, Text } from './schema.js' */
import { BitReader, LENGTH_BITS } from './bit-reader.js';
import { parseJson } from '../connection/json.js';
import { fromWtf8 } from '../connection/utf8.js';
import { frozen } from './values.js';

/**
 * What became of one entity.
 * @typedef {object} Change
 * @property {number} id
 * @property {boolean} known whether it is in the base
 * @property {(Row | null | undefined)[] | undefined} rows by type, the new row or null for a removal, and otherwise
 *   nothing; undefined if the entity is gone
 */

// Where the contexts lie: those of the body, and then each type's, followed by those of its fields.
const NUMBER = 1 << LENGTH_BITS;
const COUNT = 0;
const GAP = NUMBER;
const BYTES = 2 * NUMBER;
const GONE = BYTES + 256;
const BODY_CONTEXTS = GONE + 1;

const [ADDED, TOUCHED, REMOVED, TYPE_CONTEXTS] = [0, 1, 2, 3];

const [CHANGED, NEGATIVE, LENGTH] = [0, 1, 2];
const [NULL, PREFIX, SUFFIX, MIDDLE] = [1, 2, 2 + NUMBER, 2 + 2 * NUMBER];

/** No bit of the code is likely enough to cost less than 1/1419 of a bit, so a byte holds no more symbols. */
const MAX_SYMBOLS_PER_BYTE = 1420;
const NO_BYTES = new Uint8Array(0);

/**
 * Copies into the rows that are there, so that what a state allocates dies young.
 * @param {Map<number, Rows>} view
 * @param {Change[]} changes are left as they are, and share no array with the view
 */
export function applyChanges(view, changes) {
  for (const { id, rows } of changes) {
    if (!rows) {
      view.delete(id);
      continue;
    }
    let kept = view.get(id);
    if (!kept) view.set(id, (kept = new Array(rows.length)));
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      if (row === undefined) continue;
      const old = kept[index];
      if (row && old) for (let at = 0; at < row.length; at++) old[at] = row[at];
      else kept[index] = row?.slice();
    }
  }
  return view;
}

/** Decodes the bodies of `state` and `audit` for one schema. */
export class ChangeReader {
  #types;
  #contexts;
  #maxTextBytes = 0;

  /** @param {ComponentType[]} types */
  constructor(types) {
    let used = BODY_CONTEXTS;
    const take = (/** @type {number} */ count) => (used += count) - count;
    this.#types = types.map(({ fields, start }) => ({
      start,
      contexts: take(TYPE_CONTEXTS),
      fields: fields.map(({ kind }) => ({
        kind,
        contexts: take(NUMBER + (kind === 'string' || kind === 'json' ? MIDDLE : LENGTH)),
      })),
    }));
    this.#contexts = new Int32Array(used);
  }

  /**
   * @param {Uint8Array} body
   * @param {Map<number, Rows>} base is left as it is
   * @returns {Change[]}
   * @throws if the body cannot be read
   */
  read(body, base) {
    const bits = new BitReader(body, this.#contexts);
    const lastAdded = this.#types.map(({ start }) => start);
    const changes = [];
    this.#maxTextBytes = (body.length + 4) * MAX_SYMBOLS_PER_BYTE;
    for (let left = bits.number(COUNT), id = 0; left > 0; left--) {
      id += bits.number(GAP) + 1;
      const before = base.get(id);
      const rows = before && bits.flag(GONE) ? undefined : this.#entity(bits, before, lastAdded);
      changes.push({ id, known: before !== undefined, rows });
    }
    return changes;
  }

  /**
   * @param {BitReader} bits
   * @param {Rows | undefined} before
   * @param {Row[]} lastAdded
   */
  #entity(bits, before, lastAdded) {
    /** @type {(Row | null | undefined)[]} */
    const rows = new Array(this.#types.length);
    for (let index = 0; index < rows.length; index++) {
      const { contexts, fields } = this.#types[index];
      const had = before?.[index];
      if (!bits.flag(contexts + (had ? TOUCHED : ADDED))) continue;
      if (!had) rows[index] = lastAdded[index] = this.#row(bits, fields, lastAdded[index]);
      else rows[index] = bits.flag(contexts + REMOVED) ? null : this.#row(bits, fields, had);
    }
    return rows;
  }

  /**
   * @param {BitReader} bits
   * @param {{ kind: Kind, contexts: number }[]} fields
   * @param {Row} old
   */
  #row(bits, fields, old) {
    const row = old.slice();
    for (let index = 0; index < row.length; index++) {
      const { kind, contexts } = fields[index];
      if (bits.flag(contexts + CHANGED)) row[index] = this.#cell(bits, kind, contexts, row[index]);
    }
    return row;
  }

  /**
   * @param {BitReader} bits
   * @param {Kind} kind
   * @param {number} contexts
   * @param {any} old
   * @returns {Cell}
   */
  #cell(bits, kind, contexts, old) {
    if (kind === 'bool' || kind === 'record') return 1 - old;
    if (kind === 'string' || kind === 'json') return this.#text(bits, kind, contexts, old);
    const negative = bits.flag(contexts + NEGATIVE);
    const symbol = bits.symbol(contexts + LENGTH, LENGTH_BITS);
    if (kind === 'long' || kind === 'double') {
      const exponent = kind === 'double' ? Number((old >> 52n) & 0x7ffn) : 0;
      const size = bits.wideMagnitude((symbol - exponent) & (NUMBER - 1));
      return BigInt.asIntN(64, negative ? old - size : old + size);
    }
    const exponent = kind === 'float' ? (old >>> 23) & 0xff : 0;
    const size = bits.magnitude((symbol - exponent) & (NUMBER - 1));
    const sum = negative ? old - size : old + size;
    return kind === 'float' ? sum | 0 : sum;
  }

  /**
   * @param {BitReader} bits
   * @param {Kind} kind
   * @param {number} contexts
   * @param {Text | null} old
   * @returns {Text | null}
   */
  #text(bits, kind, contexts, old) {
    if (bits.flag(contexts + NULL)) return null;
    const kept = old?.bytes ?? NO_BYTES;
    const prefix = bits.number(contexts + PREFIX);
    const suffix = bits.number(contexts + SUFFIX);
    const middle = bits.number(contexts + MIDDLE);
    if (Math.max(prefix, suffix) > kept.length || middle > this.#maxTextBytes) {
      throw new RangeError('A text is longer than what it is made from');
    }
    const bytes = new Uint8Array(prefix + middle + suffix);
    for (let i = 0; i < prefix; i++) bytes[i] = kept[i];
    for (let i = 0; i < middle; i++) bytes[prefix + i] = bits.symbol(BYTES, 8);
    for (let i = 1; i <= suffix; i++) bytes[bytes.length - i] = kept[kept.length - i];
    const text = fromWtf8(bytes);
    return { bytes, value: kind === 'json' ? frozen(parseJson(text)) : text };
  }
}
