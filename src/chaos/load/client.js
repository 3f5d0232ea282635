// The project's JavaScript client, on the npm package ws.
import { createRequire } from 'node:module';
import { HOST } from '../rig/loopback.js';

/**
 * @typedef {import('../../main/js/types/statewire.js').Client} Client
 * @typedef {import('../../main/js/types/statewire.js').Options} Options
 * @typedef {import('../../main/js/types/statewire.js').StatewireError} StatewireError
 */

const HOME = new URL('../../main/js/', import.meta.url);
const WebSocket = createRequire(HOME)('ws');

/** @type {typeof import('../../main/js/types/statewire.js')} */
const { connect } = await import(new URL('src/statewire.js', HOME).href);

export const TOKEN = process.env.STATEWIRE_AUTH_SECRET;

/**
 * Only the patience differs from the defaults, so that each request is seen to its end.
 * @param {number} port
 * @param {string} address `ENDPOINT/ROOM`
 * @param {Options} [options]
 * @returns {Promise<Client>}
 */
export const joinRoom = (port, address, options) =>
  connect(`ws://${HOST}:${port}/ws/${address}`, {
    WebSocket,
    token: TOKEN,
    connectTimeoutMs: 60_000,
    requestTimeoutMs: 180_000,
    ...options,
  });

/**
 * What a replica of a shared room shows of the entities that clients made.
 * @param {Client} client
 * @returns {import('../verdict.js').Content}
 */
export const contentOf = ({ world }) =>
  new Map(world.with('Data').map((entity) => [entity.id, entity.components.Data.components]));
