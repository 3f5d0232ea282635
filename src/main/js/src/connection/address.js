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
