import { sleep } from '../time.js';
import { HOST } from './loopback.js';
import { startNginx } from './nginx.js';
import { Server, TODAY } from './server.js';

/**
 * @import { Redis } from './redis.js'
 * @import { Rig } from './rig.js'
 * @import { Settings } from './server.js'
 */

/** @param {string} duration As the server reads it, such as 500ms or 3s. */
function millis(duration) {
  const unitMs = { ms: 1, s: 1000, m: 60_000 }[duration.replace(/^\d+/, '')];
  if (!unitMs) throw new Error(`${duration} is not a duration in ms, s or m`);
  return parseInt(duration, 10) * unitMs;
}

export const LEASE_MS = millis(process.env.STATEWIRE_CLUSTER_LEASE ?? '3s');

/**
 * The setting that names these Redis servers, or the wires to them.
 * @param {{ port: number }[]} servers
 */
export const redisAt = (...servers) => ({
  STATEWIRE_CLUSTER_REDIS_URL: servers.map(({ port }) => `redis://${HOST}:${port}`).join(','),
});

/** Three nodes behind nginx. */
export class Cluster {
  #redis;
  /** @type {Server | undefined} Known to nginx, but not running. */
  #spare;

  /**
   * @param {Rig} rig
   * @param {Redis} redis Is asked who owns a room.
   * @param {Settings[]} settings Each node's. A fourth is a spare's, which `replace` needs.
   */
  static async start(rig, redis, settings, build = TODAY) {
    const servers = await Promise.all(
      settings.map((own, i) => Server.create(rig, `node${i + 1}`, { STATEWIRE_CLUSTER_ADDRESS: HOST, ...own })),
    );
    for (const server of servers) server.build = build;
    const nodes = await Promise.all(servers.slice(0, 3).map((node) => node.start()));
    await startNginx(
      rig,
      servers.map(({ port }) => port),
    );
    return new Cluster(redis, nodes, servers[3]);
  }

  /**
   * @param {Redis} redis
   * @param {Server[]} nodes
   * @param {Server} [spare]
   */
  constructor(redis, nodes, spare) {
    this.#redis = redis;
    this.nodes = nodes;
    this.#spare = spare;
  }

  /**
   * Waits until the room, of the endpoint `shared`, has an owner.
   * @param {string} room
   * @returns {Promise<Server>}
   */
  async ownerOf(room) {
    for (;;) {
      const id = await this.#redis.ask('HGET', `{statewire}:room:shared/${room}`, 'owner');
      const owner = this.nodes.find((node) => node.nodeId() === id);
      if (owner) return owner;
      await sleep(200);
    }
  }

  /**
   * As a rolling update does: a new node is ready before the old one is told to stop. Gives the new one.
   * @param {Server} old
   * @param {string[]} build
   */
  async replace(old, build, overlapMs = 1000) {
    const fresh = this.#spare;
    if (!fresh) throw new Error('this cluster has no spare');
    fresh.build = build;
    await fresh.start();
    await sleep(overlapMs);
    await old.stop('SIGTERM');
    this.nodes = this.nodes.map((node) => (node === old ? fresh : node));
    this.#spare = old;
    return fresh;
  }
}
