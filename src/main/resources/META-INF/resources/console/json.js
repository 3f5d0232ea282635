// A Java long may not fit a number, so integers beyond the safe range are read and shown as BigInt.

/** @param {string} text */
export function parse(text) {
  return JSON.parse(text, (_, value, /** @type {{ source: string } | undefined} */ context = undefined) =>
    context && !Number.isSafeInteger(value) && /^-?\d+$/.test(context.source) ? BigInt(context.source) : value,
  );
}

/**
 * One line for people to read.
 * @param {unknown} value
 * @returns {string}
 */
export function describe(value) {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value) || value instanceof Uint8Array) return `[${Array.from(value, describe).join(', ')}]`;
  const fields = Object.entries(value).map(([name, inner]) => `${name}: ${describe(inner)}`);
  return fields.length ? `{ ${fields.join(', ')} }` : '{}';
}
