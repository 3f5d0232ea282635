// Releases: what a `release` frame holds, and whether its publisher signed it.
/** @import { Release } from '../types/statewire.js' */
import { parseJson, parseJsonKeepingNumbers } from './connection/json.js';
import { toText } from './connection/utf8.js';
import { identify, original } from './proxies.js';
import { frozen } from './replica/values.js';

const NEWLINE = 10;
const PUBLIC_KEY = /-----BEGIN PUBLIC KEY-----([^-]+)-----END PUBLIC KEY-----/g;
const SCALAR_BYTES = 32;
const [DER_SEQUENCE, DER_INTEGER] = [0x30, 0x02];
const ALGORITHMS = [
  { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' },
  { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' },
  { name: 'Ed25519' },
];

/**
 * @param {Uint8Array} body
 * @returns {Release}
 */
export function readRelease(body) {
  const newline = body.indexOf(NEWLINE);
  if (newline < 0) throw new SyntaxError('A release has no signed bytes');
  const { version, signature } = JSON.parse(toText(body.subarray(0, newline)));
  const bytes = body.slice(newline + 1);
  const release = { version, signature, body: bytes, content: frozen(readPackage(bytes, parseJson)?.content) };
  identify(release);
  return Object.freeze(release);
}

/**
 * @param {Pick<Release, 'version' | 'body' | 'signature'>} release
 * @param {string} publicKeyPem
 */
export async function verifyRelease(release, publicKeyPem) {
  const { version, body: bytes, signature } = original(release);
  const imported = await Promise.all([...publicKeyPem.matchAll(PUBLIC_KEY)].map(([, key]) => importKey(key)));
  const keys = imported.filter((key) => key !== undefined);
  if (keys.length === 0) throw new TypeError('There is no RSA, P-256 or Ed25519 PUBLIC KEY that works here');
  const signedVersion = readPackage(bytes, parseJsonKeepingNumbers)?.version;
  if (typeof signedVersion !== 'string' || signedVersion.trim() !== version) return false;
  const given = fromBase64(signature);
  for (const { algorithm, key } of keys) {
    for (const form of algorithm.name === 'ECDSA' ? [given, fromDer(given)] : [given]) {
      if (form && (await crypto.subtle.verify(algorithm, key, form, Uint8Array.from(bytes)))) return true;
    }
  }
  return false;
}

/** @param {string} base64 */
async function importKey(base64) {
  for (const algorithm of ALGORITHMS) {
    const key = await crypto.subtle.importKey('spki', fromBase64(base64), algorithm, false, ['verify']).catch(() => {});
    if (key) return { algorithm, key };
  }
  return undefined;
}

/**
 * @param {string} text
 * @returns no bytes if it is not base64
 */
function fromBase64(text) {
  try {
    return Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (char) => char.charCodeAt(0));
  } catch {
    return new Uint8Array(0);
  }
}

/**
 * @param {Uint8Array} der an ECDSA signature
 * @returns r and s side by side, as WebCrypto takes them
 */
function fromDer(der) {
  if (der[0] !== DER_SEQUENCE || der[1] !== der.length - 2) return undefined;
  const raw = new Uint8Array(2 * SCALAR_BYTES);
  let at = 2;
  for (const end of [SCALAR_BYTES, 2 * SCALAR_BYTES]) {
    const next = at + 2 + der[at + 1];
    const scalar = der.subarray(der[at + 2] === 0 ? at + 3 : at + 2, next);
    if (der[at] !== DER_INTEGER || scalar.length > SCALAR_BYTES) return undefined;
    raw.set(scalar, end - scalar.length);
    at = next;
  }
  return at === der.length ? raw : undefined;
}

/**
 * @param {Uint8Array} bytes
 * @param {(text: string) => any} parse
 * @returns undefined if they are not JSON
 */
function readPackage(bytes, parse) {
  try {
    return parse(decode(bytes).replace(/^\ufeff/, ''));
  } catch {
    return undefined;
  }
}

/**
 * JSON starts with a byte-order mark or with ASCII, so its first bytes give its encoding away.
 * @param {Uint8Array} bytes
 */
function decode(bytes) {
  const [a, b, c, d] = bytes;
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const character = (/** @type {number} */ index) => String.fromCodePoint(view.getUint32(4 * index, a !== 0));
    return Array.from({ length: bytes.length / 4 }, (_, index) => character(index)).join('');
  }
  const encoding = a === 0 || a === 0xfe ? 'utf-16be' : b === 0 || a === 0xff ? 'utf-16le' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}
