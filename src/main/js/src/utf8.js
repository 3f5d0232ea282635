const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const NOT_ASCII = /[\u0080-\uffff]/;

/** @param {Uint8Array | string} data */
export function toBytes(data) {
  return typeof data === 'string' ? encoder.encode(data) : data;
}

/** @param {Uint8Array | string} data */
export function toText(data) {
  return typeof data === 'string' ? data : decoder.decode(data);
}

/** @param {Uint8Array | string} data */
export function byteLength(data) {
  return typeof data === 'string' && NOT_ASCII.test(data) ? encoder.encode(data).length : data.length;
}
