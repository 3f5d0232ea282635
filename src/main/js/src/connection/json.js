// JSON as Jackson speaks it: integers of any size are plain numbers, bytes are base64, and NaN is a string.

const MAYBE_UNSAFE_INTEGER = /(?:^|[\s:,[])-?\d{16}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const LONG_INTEGER = /^-?[1-9]\d{15,}$/;
/** What is deeper is left to `JSON.stringify`, which names a cycle. */
const MAX_PLAIN_DEPTH = 100;

/** Marks the strings that stand in for big integers. Random, so that no peer's string can pass for one. */
const MARK = crypto.getRandomValues(new Uint32Array(4)).join('-') + ':';
const MARKED = new RegExp(`"${MARK}(-?\\d+)"`, 'g');

/**
 * @param {string} text
 * @returns {any} with a BigInt for each integer outside the safe range
 */
export function parseJson(text) {
  if (!MAYBE_UNSAFE_INTEGER.test(text)) return JSON.parse(text);
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    LONG_INTEGER.test(token) && !Number.isSafeInteger(Number(token)) ? `"${MARK}${token}"` : token,
  );
  return JSON.parse(marked, (_, value) =>
    typeof value === 'string' && value.startsWith(MARK) ? BigInt(value.slice(MARK.length)) : value,
  );
}

/**
 * @param {string} text
 * @returns {any} with each number as the string that spells it, which keeps 1.10 apart from 1.1
 */
export function parseJsonKeepingNumbers(text) {
  return JSON.parse(text.replace(STRING_OR_NUMBER, (token) => (token[0] === '"' ? token : `"${token}"`)));
}

/** @param {unknown} value */
export function writeJson(value) {
  if (isPlain(value, 0)) return JSON.stringify(value) ?? 'null';
  return JSON.stringify(value, replace).replace(MARKED, '$1');
}

/**
 * Whether `JSON.stringify` gets it right alone. Looking costs much less than a replacer does.
 * @param {any} value
 * @param {number} depth
 * @returns {boolean}
 */
function isPlain(value, depth) {
  if (typeof value === 'number') return Number.isFinite(value);
  if (typeof value !== 'object' || value === null) return typeof value !== 'bigint';
  if (depth === MAX_PLAIN_DEPTH) return false;
  if (Array.isArray(value)) return value.every((item) => isPlain(item, depth + 1));
  if (Object.getPrototypeOf(value) !== Object.prototype) return false;
  for (const key in value) if (!isPlain(value[key], depth + 1)) return false;
  return true;
}

/**
 * @this {any}
 * @param {string} key
 * @param {any} value what `toJSON` made of the original, which is of no use for a Node `Buffer`
 */
function replace(key, value) {
  const original = this[key];
  if (typeof original === 'bigint') return MARK + original;
  if (original instanceof Uint8Array) return base64(original);
  if (typeof value === 'number' && !Number.isFinite(value)) return String(value);
  if (value instanceof Map) return Object.fromEntries(value);
  if (value instanceof Set || ArrayBuffer.isView(value)) return Array.from(/** @type {any} */ (value));
  return value;
}

/** @param {Uint8Array} bytes */
function base64(bytes) {
  const ARGUMENTS_PER_CALL = 8192;
  let binary = '';
  for (let at = 0; at < bytes.length; at += ARGUMENTS_PER_CALL) {
    binary += String.fromCharCode(...bytes.subarray(at, at + ARGUMENTS_PER_CALL));
  }
  return btoa(binary);
}
