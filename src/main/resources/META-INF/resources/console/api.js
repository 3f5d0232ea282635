import { parse } from './json.js';

/**
 * @typedef {{ at: string, outcome: string, reason: string | null, detail: string }} Poll
 *
 * @typedef {object} Feed
 * @property {boolean} enabled
 * @property {string | null} url
 * @property {number} consecutive_failures
 * @property {{ product: string, key_fingerprint: string } | null} accepted
 * @property {string | null} save_error
 *
 * @typedef {object} Overview
 * @property {boolean} demo
 * @property {{ current_version: string, count_invalid_packages: number }} info
 * @property {Feed} feed
 * @property {Poll[]} polls newest first
 * @property {number} connections
 * @property {number} rooms
 * @property {number} buffered_bytes
 * @property {boolean} clustered
 * @property {boolean} guests
 * @property {string[]} controls what can be posted
 * @property {Load} load
 * @property {Misfit[]} misfits
 *
 * @typedef {{ endpoint: string, room: string, held: boolean, problems: string[] }} Misfit
 *
 * @typedef {{ messages_in: number, messages_out: number, bytes_in: number, bytes_out: number }} Traffic
 * @typedef {{ members: number, tick_ms: number | null, commit_ms: number | null }} Work
 * @typedef {Work & { name: string, rooms: number, per_second: Traffic }} EndpointLoad
 * @typedef {{ name: string, used: number, limit: number | bigint, refused: number | null }} Usage
 * @typedef {Work & { endpoints: EndpointLoad[], history: Sample[], limits: Usage[], store: StoreHealth }} Load
 *
 * @typedef {object} Second
 * @property {number} age_ms
 * @property {number} connections
 * @property {number} room_memory_bytes
 * @property {number} buffered_bytes
 * @property {Traffic} per_second
 * @typedef {Work & Second} Sample
 *
 * @typedef {object} StoreHealth
 * @property {boolean} saves
 * @property {string | null} problem
 * @property {number} stuck_writes
 * @property {number} failed_writes
 * @property {number} set_aside
 * @property {number} data_problems
 *
 * @typedef {{ storage: Usage, sleeping: Record<string, number> }} Store
 * @typedef {{ endpoint: string, name: string, wake_at: string }} Sleeper
 * @typedef {{ rooms: Sleeper[], next: string | null }} Sleepers
 *
 * @typedef {object} Queue
 * @property {string} game
 * @property {string} endpoint
 * @property {string} room
 * @property {boolean} open
 * @property {number} waiting
 * @property {number} median_wait_ms
 * @property {number} longest_wait_ms
 * @property {number} starting
 * @property {number} matches
 * @property {number} open_seats
 *
 * @typedef {object} Endpoint
 * @property {string} name
 * @property {number} version
 * @property {string} codec
 * @property {boolean} raw
 * @property {{ name: string, example: unknown } | null} connect
 * @property {object | null} options an example
 * @property {boolean} create_on_join
 * @property {string | null} room the name of its only one
 * @property {{ name: string, request: boolean, example: unknown }[]} up
 * @property {string[]} down
 *
 * @typedef {{ endpoint: string, name: string, members: number, node: string | null }} RoomSummary
 *
 * @typedef {object} Member
 * @property {string} id
 * @property {string} name
 * @property {string | null} display_name
 * @property {string | null} transport null while away
 * @property {boolean} connected
 * @property {number} buffered_bytes
 * @property {number} round_trip_ms
 * @property {number} loss
 * @property {number} sent_bytes_per_second
 * @property {number} received_bytes_per_second
 * @property {number} late_inputs
 *
 * @typedef {{ id: number, components: Record<string, unknown> }} Entity
 *
 * @typedef {object} Room
 * @property {number} tick
 * @property {number} tick_rate
 * @property {number} tick_ms
 * @property {number} total_members
 * @property {Member[]} members
 * @property {number} total_entities
 * @property {Entity[]} entities
 * @property {Record<string, string> | null} names of the members whose ids the entities hold
 * @property {{ count: number, recent_ms: number, slowest_ms: number, waiting_ms: number } | null} commits
 */

const TOKEN_KEY = 'statewire.console.token';
const TIMEOUT_MS = 10_000;

export const UNAUTHORIZED = 401;
export const NOT_FOUND = 404;

class ApiError extends Error {
  /**
   * @param {number} status
   * @param {string} reason
   */
  constructor(status, reason) {
    super(reason);
    this.status = status;
  }
}

/**
 * @param {unknown} error
 * @param {number} status
 */
export function hasStatus(error, status) {
  return error instanceof ApiError && error.status === status;
}

/** The admin token, which lasts as long as the tab. */
export const token = {
  get: () => sessionStorage.getItem(TOKEN_KEY),
  /** @param {string} value */
  set: (value) => sessionStorage.setItem(TOKEN_KEY, value),
  forget: () => sessionStorage.removeItem(TOKEN_KEY),
};

/**
 * @param {string} path
 * @param {Record<string, string | number>} [query]
 * @returns {Promise<any>}
 */
export async function get(path, query = {}) {
  const search = new URLSearchParams(Object.entries(query).map(([name, value]) => [name, String(value)]));
  return parse(await call(`${path}?${search}`, {}));
}

/**
 * @param {string} path
 * @param {object} body
 */
export async function post(path, body) {
  await call(path, { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) });
}

/**
 * @param {string} path
 * @param {RequestInit} request
 */
async function call(path, request) {
  const headers = new Headers(request.headers);
  if (token.get()) headers.set('Authorization', `Bearer ${token.get()}`);
  let response, text;
  try {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    response = await fetch(`../api/console/${path}`, { ...request, headers, signal, cache: 'no-store' });
    text = await response.text();
  } catch (cause) {
    throw new Error('The server does not answer', { cause });
  }
  if (!response.ok) throw new ApiError(response.status, reasonIn(text) ?? `The server answered ${response.status}`);
  return text;
}

/**
 * @param {string} body which a proxy may have written
 * @returns {string | undefined}
 */
function reasonIn(body) {
  try {
    return JSON.parse(body).reason;
  } catch {
    return undefined;
  }
}
