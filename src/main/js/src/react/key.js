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
 * Equal for equal data, in any order of fields. Functions do not count.
 * @param {unknown[]} parts
 */
export function keyOf(...parts) {
  return JSON.stringify(parts, (_, value) => {
    if (typeof value === 'bigint') return { bigint: String(value) };
    if (typeof value !== 'object' || value === null) return value;
    if (Symbol.iterator in value) return [...value];
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}
