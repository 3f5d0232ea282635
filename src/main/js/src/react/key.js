/** What is nested deeper is taken for a cycle. */
const MAX_DEPTH = 100;
const ENDLESS = { endless: true };

/** @type {WeakMap<object, number>} */
const numbers = new WeakMap();
let lastNumber = 0;

/**
 * Stands for an object in a key, by its identity.
 * @param {object} object
 */
export function numberOf(object) {
  if (!numbers.has(object)) numbers.set(object, ++lastNumber);
  return numbers.get(object);
}

/**
 * Equal for equal data, in any order of fields. Functions do not count, and fields that hold a cycle are all alike.
 * @param {unknown[]} parts
 */
export function keyOf(...parts) {
  return JSON.stringify(parts.map((part) => sorted(part, 0)));
}

/**
 * @param {any} given
 * @param {number} depth
 * @returns {unknown} plain data
 */
function sorted(given, depth) {
  if (typeof given === 'bigint') return { bigint: String(given) };
  const value = typeof given?.toJSON === 'function' ? given.toJSON() : given;
  if (typeof value !== 'object' || value === null) return value;
  if (depth === MAX_DEPTH) return ENDLESS;
  const isList = Symbol.iterator in value;
  const entries = isList ? [...[...value].entries()] : Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  for (const entry of entries) {
    entry[1] = sorted(entry[1], depth + 1);
    // To go on would be to try every path round the cycles.
    if (entry[1] === ENDLESS && depth > 0) return ENDLESS;
  }
  return isList ? entries.map(([, inner]) => inner) : Object.fromEntries(entries);
}
