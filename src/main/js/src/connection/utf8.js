const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const scratch = new Uint8Array(16 * 1024);
const NOT_ASCII = /[\u0080-\uffff]/;

/** @param {Uint8Array | string} data */
export function toBytes(data) {
  return typeof data === 'string' ? encoder.encode(data) : data;
}

/** @param {Uint8Array | string} data */
export function toText(data) {
  return typeof data === 'string' ? data : decoder.decode(data);
}

/**
 * Reads UTF-8 in which half of a surrogate pair may stand as the three bytes that its code point would have.
 * @param {Uint8Array} bytes
 */
export function fromWtf8(bytes) {
  let text = '';
  let from = 0;
  for (let at = bytes.indexOf(0xed); at >= 0 && at + 2 < bytes.length; at = bytes.indexOf(0xed, at + 1)) {
    if ((bytes[at + 1] & 0xe0) !== 0xa0) continue;
    const half = 0xd000 | ((bytes[at + 1] & 0x3f) << 6) | (bytes[at + 2] & 0x3f);
    text += decoder.decode(bytes.subarray(from, at)) + String.fromCharCode(half);
    from = at + 3;
  }
  return text + decoder.decode(from === 0 ? bytes : bytes.subarray(from));
}

/** @param {Uint8Array | string} data */
export function byteLength(data) {
  if (typeof data !== 'string' || !NOT_ASCII.test(data)) return data.length;
  // Making an array would cost more than the encoding does.
  let bytes = 0;
  for (let rest = data; rest !== '';) {
    const { read, written } = encoder.encodeInto(rest, scratch);
    bytes += written;
    rest = rest.slice(read);
  }
  return bytes;
}
