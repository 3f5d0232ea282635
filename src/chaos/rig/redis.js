import { execFile } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { until } from '../time.js';
import { HOST, freePort } from './loopback.js';
import { Service } from './service.js';

/** @import { Rig } from './rig.js' */

const AS_DOCUMENTED = ['--appendonly', 'yes', '--save', '', '--maxmemory-policy', 'noeviction'];

/** @param {string[]} words */
const redisCli = async (...words) => (await promisify(execFile)('redis-cli', words, { timeout: 15_000 })).stdout.trim();

/** A Redis server, or a Sentinel. */
export class Redis extends Service {
  /**
   * @param {Rig} rig
   * @param {string} name
   * @param {string[]} options
   * @param {number} port
   */
  constructor(rig, name, options, port) {
    super(rig, name, () => ({
      command: ['redis-server', ...options, '--bind', HOST, '--port', `${port}`],
      env: process.env,
      isReady: async () => (await this.ask('PING')) === 'PONG',
    }));
    this.port = port;
  }

  /**
   * The reply, also from another shard; empty if there is none.
   * @param {string[]} words
   */
  ask(...words) {
    return redisCli('-c', '-h', HOST, '-p', `${this.port}`, ...words).catch(() => '');
  }

  /** Kills it, and deletes its data. */
  async wipe() {
    await this.stop('SIGKILL');
    rmSync(this.directory, { recursive: true });
    mkdirSync(this.directory);
  }
}

/**
 * @param {Rig} rig
 * @param {string} name
 * @param {string[]} options
 */
export const startRedis = async (rig, name, ...options) =>
  new Redis(rig, name, [...AS_DOCUMENTED, ...options], await freePort()).start();

/**
 * A primary and a replica, which one Sentinel watches as `mymaster`.
 * @param {Rig} rig
 */
export async function startSentinel(rig) {
  const primary = await startRedis(rig, 'redis', '--repl-diskless-sync-delay', '0');
  const replica = await startRedis(rig, 'replica', '--replicaof', HOST, `${primary.port}`);
  await until(async () => (await replica.ask('INFO', 'replication')).includes('master_link_status:up'));
  const sentinel = new Redis(rig, 'sentinel', ['sentinel.conf', '--sentinel'], await freePort());
  writeFileSync(
    join(sentinel.directory, 'sentinel.conf'),
    `sentinel monitor mymaster ${HOST} ${primary.port} 1\nsentinel down-after-milliseconds mymaster 3000\n`,
  );
  return { primary, replica, sentinel: await sentinel.start() };
}

/**
 * A Redis Cluster of three shards, with no replicas.
 * @param {Rig} rig
 */
export async function startShards(rig) {
  const shards = await Promise.all(
    [1, 2, 3].map(async (number) =>
      startRedis(rig, `shard${number}`, '--cluster-enabled', 'yes', '--cluster-port', `${await freePort()}`),
    ),
  );
  await redisCli('--cluster', 'create', ...shards.map(({ port }) => `${HOST}:${port}`), '--cluster-yes');
  for (const shard of shards)
    await until(async () => (await shard.ask('CLUSTER', 'INFO')).includes('cluster_state:ok'));
  return shards;
}
