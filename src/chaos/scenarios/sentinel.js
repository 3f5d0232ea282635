// Sentinel promotes the replica.
import { execFileSync } from 'node:child_process';
import { Cluster, LEASE_MS, redisAt } from '../rig/cluster.js';
import { HOST } from '../rig/loopback.js';
import { startSentinel } from '../rig/redis.js';
import { note, sleep, until } from '../time.js';
import { underLoad } from './stages.js';

/**
 * @import { Redis } from '../rig/redis.js'
 * @import { Rig } from '../rig/rig.js'
 * @import { Server, Settings } from '../rig/server.js'
 */

/** @param {Settings} [settings] */
const onSentinel = (settings) => async (/** @type {Rig} */ rig) => {
  const watched = await startSentinel(rig);
  const all = { ...redisAt(watched.sentinel), QUARKUS_REDIS_STATEWIRE_CLIENT_TYPE: 'sentinel', ...settings };
  return { ...watched, cluster: await Cluster.start(rig, watched.primary, Array(3).fill(all)) };
};

/** @param {{ sentinel: Redis, replica: Redis }} stage */
async function awaitPromotion({ sentinel, replica }) {
  const primary = () => sentinel.ask('SENTINEL', 'GET-MASTER-ADDR-BY-NAME', 'mymaster');
  await until(async () => (await primary()).endsWith(`${replica.port}`));
  note('the replica is promoted');
}

/**
 * Sentinel leaves the old primary writable for about 10 s.
 * @param {(old: Redis, node: Server) => Promise<void>} meanwhile
 * @param {Settings} [settings]
 */
const switchOver = (meanwhile, settings) =>
  underLoad(onSentinel(settings), async (stage) => {
    await stage.sentinel.ask('SENTINEL', 'FAILOVER', 'mymaster');
    await awaitPromotion(stage);
    await meanwhile(stage.primary, stage.cluster.nodes[0]);
    await until(async () => (await stage.primary.ask('ROLE')).startsWith('slave'));
    note('the old primary is a replica');
    await sleep(LEASE_MS);
  });

/**
 * @param {Redis} redis
 * @param {Server} node
 */
async function dropConnections(redis, node) {
  const sockets = `${execFileSync('ss', ['-tnpH', 'dport', '=', `:${redis.port}`])}`.split('\n');
  for (const socket of sockets.filter((line) => line.includes(`pid=${node.child.pid},`))) {
    await redis.ask('CLIENT', 'KILL', 'ADDR', `${HOST}:${socket.split(/\s+/)[3].split(':').at(-1)}`);
  }
}

/** @type {Record<string, import('../run.js').Scenario>} */
export const sentinel = {
  'sentinel-kill': {
    about: 'kill -9 of the primary, and Sentinel promotes the replica',
    run: underLoad(onSentinel(), async (stage) => {
      await stage.primary.stop('SIGKILL');
      await awaitPromotion(stage);
    }),
  },
  'sentinel-switch': { about: 'SENTINEL FAILOVER while the primary lives', run: switchOver(async () => {}) },
  'sentinel-split': {
    about: "The same, and one node's connections to the old primary drop before it is demoted (needs ss)",
    run: switchOver(dropConnections, { STATEWIRE_CLUSTER_MIN_REPLICAS: '1' }),
  },
};
