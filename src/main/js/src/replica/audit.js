// Compares the client's view with the server's: by hash, and then field by field.
/** @import { Difference } from '../../types/statewire.js' */
/** @import { Cell, ComponentType, Row, Rows } from './schema.js' */
import { valueOf } from './schema.js';
import { same } from './values.js';

const FNV_OFFSET = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

const rising = (/** @type {Iterable<number>} */ ids) => [...ids].sort((a, b) => a - b);

/** @param {Map<number, Rows>} view */
export function hashOf(view) {
  let hash = FNV_OFFSET;
  const addByte = (/** @type {number} */ byte) => (hash = Math.imul(hash ^ byte, FNV_PRIME));
  const addWord = (/** @type {number} */ word) => {
    for (let shift = 0; shift < 32; shift += 8) addByte((word >>> shift) & 255);
  };
  const add = (/** @type {Cell} */ cell) => {
    if (typeof cell === 'number') {
      addWord(cell);
      addWord(Math.floor(cell / 2 ** 32));
    } else if (typeof cell === 'bigint') {
      addWord(Number(cell & 0xffffffffn));
      addWord(Number(cell >> 32n));
    } else {
      add(cell ? cell.bytes.length : -1);
      cell?.bytes.forEach(addByte);
    }
  };
  for (const id of rising(view.keys())) {
    add(id);
    view.get(id)?.forEach((row, index) => row && [index, ...row].forEach(add));
  }
  return hash >>> 0;
}

/**
 * @param {ComponentType[]} types
 * @param {Map<number, Rows>} client
 * @param {Map<number, Rows>} server
 * @returns {Difference | null}
 */
export function firstDifference(types, client, server) {
  for (const entity of rising(new Set([...client.keys(), ...server.keys()]))) {
    const [ours, theirs] = [client.get(entity), server.get(entity)];
    if (!ours || !theirs) return { entity, client: Boolean(ours), server: Boolean(theirs) };
    for (const [index, type] of types.entries()) {
      const found = compare(type, ours[index], theirs[index]);
      if (found) return { entity, component: type.name, ...found };
    }
  }
  return null;
}

/**
 * @param {ComponentType} type
 * @param {Row | undefined} ours
 * @param {Row | undefined} theirs
 */
function compare(type, ours, theirs) {
  if (!ours || !theirs) return ours === theirs ? undefined : { client: Boolean(ours), server: Boolean(theirs) };
  const field = type.fields.find(({ index }) => !same(ours[index], theirs[index]));
  if (!field) return undefined;
  const stream = type.name === 'SharedStream' ? { stream: String(type.build(theirs).name) } : {};
  return { field: field.name, ...stream, client: valueOf(field, ours), server: valueOf(field, theirs) };
}
