import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { note, sleep, until } from '../time.js';
import { judge } from '../verdict.js';
import { contentOf, joinRoom } from './client.js';
import { History } from './history.js';
import { Writer } from './writer.js';

/**
 * @import { Rig } from '../rig/rig.js'
 * @import { Content } from '../verdict.js'
 * @import { Options, StatewireError } from './client.js'
 */

export const ROOMS = ['r0', 'r1', 'r2'];
const WRITERS_PER_ROOM = 2;
const PATIENCE_MS = 45_000;

/** The clients of a scenario, all in rooms of the endpoint `shared`. */
export class Workload {
  history = new History();
  /** @type {Writer[]} */
  #writers = [];
  #rig;

  /** @param {Rig} rig */
  constructor(rig) {
    this.#rig = rig;
  }

  /**
   * @param {string} room
   * @param {Options} [options]
   */
  join(room, options) {
    return joinRoom(this.#rig.port, `shared/${room}`, options);
  }

  /** Fills one room that is then left with no member, and sets the writers going in the others. */
  async start() {
    await this.leaveBehind('idle');
    for (let i = 0; i < WRITERS_PER_ROOM; i++) {
      for (const room of ROOMS) await this.addWriter(room);
    }
    await this.served(3000);
  }

  /** @param {string} room */
  async addWriter(room) {
    const client = await this.join(room);
    this.#writers.push(new Writer(this.history, `${room}w${this.#writers.length}`, client));
  }

  /** The rooms that have writers. */
  rooms() {
    return [...new Set(this.#writers.map(({ client }) => client.room))];
  }

  /** @param {string} room */
  async leaveBehind(room) {
    const client = await this.join(room);
    for (let i = 0; i < 5; i++) await this.history.create(client, `${room}-${i}`, 'missingIdle');
    await client.close();
  }

  /**
   * Joins. The function that it gives makes an entity, and resolves when `close()` has.
   * @param {string} room
   */
  async closer(room) {
    const client = await this.join(room);
    return async () => {
      await this.history.create(client, `${room}-closer`, 'missingOfClosed');
      await client.close();
    };
  }

  /**
   * Joins from another process. The function that it gives resolves when that has had its answer, and dies.
   * @param {string} room
   */
  async mortal(room) {
    const tag = `${room}-mortal`;
    const script = fileURLToPath(new URL('mortal.js', import.meta.url));
    const { stdin, stdout } = this.#rig.adopt(spawn(process.execPath, [script, `${this.#rig.port}`, room, tag]));
    const lines = createInterface(stdout)[Symbol.asyncIterator]();
    await lines.next();
    return async () => {
      stdin.write('go\n');
      const { value } = await lines.next();
      if (!value) throw new Error(`${tag} had no answer`);
      const id = Number(value);
      this.history.writes.push({ type: 'Create', room, tag, loss: 'missingOfDead', outcome: 'answered', id });
    };
  }

  /** Whether each writer had a new answer in time. It then lets them write a little more. */
  async served(thenMs = 2000) {
    const sinceMs = performance.now() + 500;
    const isServed = await until(() => this.#writers.every((writer) => writer.answeredMs > sinceMs), PATIENCE_MS);
    note(isServed ? 'all are served' : 'not all are served');
    await sleep(thenMs + Math.random() * 1000);
    return isServed;
  }

  /**
   * What a fresh client finds in a room.
   * @param {string} room
   * @returns {Promise<Content>}
   */
  async read(room) {
    let client;
    try {
      client = await this.join(room, { create: false, connectTimeoutMs: 30_000 });
    } catch (error) {
      const { code, message } = /** @type {StatewireError} */ (error);
      note(`${room} cannot be read: ${code}, ${message}`);
      if (code === 'timeout') throw error;
      return new Map();
    }
    await until(() => client.world.synced);
    const content = contentOf(client);
    await client.close();
    return content;
  }

  /** The counts that need no look at the rooms. */
  experience() {
    /** @param {'rewinds' | 'wentBack' | 'sessionsLost'} field */
    const sum = (field) => this.#writers.reduce((total, writer) => total + writer[field], 0);
    const { history } = this;
    return {
      answered: history.ended('answered'),
      rejected: history.ended('rejected'),
      unknown: history.ended('unknown') + history.ended('timed_out'),
      notSent: history.ended('not_sent'),
      rewinds: sum('rewinds'),
      countersWentBack: sum('wentBack'),
      sessionsLost: sum('sessionsLost'),
      longestOutageMs: Math.round(Math.max(0, ...this.#writers.map((writer) => writer.outageMs()))),
    };
  }

  /** Stops the writers, reads every room, and gives all the counts. */
  async finish() {
    const writers = this.#writers;
    for (const writer of writers) writer.stop();
    await until(() => writers.every(({ phase }) => phase === 'done'), 15_000);
    const rooms = [...new Set(this.history.writes.map(({ room }) => room))];
    const contents = await Promise.all(rooms.map((room) => this.read(room)));
    const final = new Map(rooms.map((room, i) => [room, contents[i]]));
    const stale = () => writers.filter(({ client }) => !isDeepStrictEqual(contentOf(client), final.get(client.room)));
    await until(() => stale().length === 0, 5000);
    return {
      ...judge(this.history.writes, this.history.seen.values(), final),
      staleReplicas: stale().length,
      stuckClients: writers.filter(({ phase, client }) => phase !== 'done' || client.state !== 'connected').length,
      ...this.experience(),
    };
  }
}
