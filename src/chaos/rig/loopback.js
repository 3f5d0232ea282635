// Everything listens on loopback.
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';

export const HOST = '127.0.0.1';

/** @type {Set<number>} */
const taken = new Set();

/** Below the ephemeral range, so that no outgoing connection takes it while its server is down. */
export async function freePort() {
  for (;;) {
    const port = randomInt(20_000, 32_000);
    if (taken.has(port)) continue;
    taken.add(port);
    const probe = createServer().listen(port, HOST);
    if (await once(probe, 'listening').catch(() => false)) {
      await once(probe.close(), 'close');
      return port;
    }
  }
}

/**
 * The status of a GET, or 0 if there is no reply.
 * @param {number} port
 * @param {string} path
 */
export const statusOf = (port, path) =>
  fetch(`http://${HOST}:${port}${path}`, { signal: AbortSignal.timeout(5000) })
    .then((reply) => reply.text().then(() => reply.status))
    .catch(() => 0);
