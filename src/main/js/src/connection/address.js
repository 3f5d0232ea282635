const PRIVATE_ROOM = /^private~([2-9A-HJKMNP-Z]{6})$/;

/**
 * The WebSocket URL for an address that may be http(s), or relative to the page.
 * @param {string | URL} address
 */
export function socketUrl(address) {
  const url = new URL(address, globalThis.location?.href);
  url.hash = '';
  const href = url.href.replace(/^http/, 'ws');
  if (!/^wss?:/.test(href)) throw new TypeError(`A ${url.protocol} URL is not the address of a WebSocket`);
  return href;
}

/**
 * Where to resume a session that began at `address`, which may have left the room to the server.
 * @param {string} address
 * @param {string} room
 */
export function roomUrl(address, room) {
  const url = new URL(address);
  const path = url.pathname.replace(/\/$/, '');
  if (decodeURIComponent(path.slice(path.lastIndexOf('/') + 1)) === room) return address;
  url.pathname = `${path}/${encodeURIComponent(room)}`;
  return url.href;
}

/**
 * Undefined unless the room is private.
 * @param {string} room
 */
export function codeOf(room) {
  return PRIVATE_ROOM.exec(room)?.[1];
}

/**
 * The name of the room with this code, in which case, spaces and dashes do not count. Undefined if it is no code.
 * @param {string} typed
 */
export function roomOfCode(typed) {
  const room = `private~${typed
    .normalize('NFKC')
    .replace(/[\s\p{Pd}\p{Cf}]/gu, '')
    .toUpperCase()}`;
  return codeOf(room) && room;
}
