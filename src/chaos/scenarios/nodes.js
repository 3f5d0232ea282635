// A node of a cluster fails.
import { ROOMS } from '../load/workload.js';
import { Cluster, LEASE_MS, redisAt } from '../rig/cluster.js';
import { startShards } from '../rig/redis.js';
import { sleep } from '../time.js';
import { threeNodes, underLoad } from './stages.js';

/** Enough that a shard with none of them is no accident. */
const SPREAD_ROOMS = 24;

/** @param {import('../rig/rig.js').Rig} rig */
async function onShards(rig) {
  const shards = await startShards(rig);
  const settings = { ...redisAt(...shards), QUARKUS_REDIS_STATEWIRE_CLIENT_TYPE: 'cluster' };
  return { shards, cluster: await Cluster.start(rig, shards[0], Array(3).fill(settings)) };
}

/** @type {Record<string, import('../run.js').Scenario>} */
export const nodes = {
  roll: {
    about: 'Three nodes behind nginx; each is stopped and started in turn',
    run: underLoad(threeNodes, async ({ load, cluster }) => {
      for (const node of cluster.nodes) {
        await node.restart('SIGTERM');
        await load.served(0);
      }
    }),
  },
  'node-kill': {
    about: "kill -9 of a room's node",
    run: underLoad(threeNodes, async ({ cluster }) => (await cluster.ownerOf(ROOMS[0])).stop('SIGKILL')),
  },
  'node-pause': {
    about: "SIGSTOP of a room's node, until all are served by the others",
    run: underLoad(threeNodes, async ({ load, cluster }) => {
      const owner = await cluster.ownerOf(ROOMS[0]);
      owner.signal('SIGSTOP');
      await sleep(LEASE_MS);
      await load.served();
      owner.signal('SIGCONT');
      await sleep(LEASE_MS);
    }),
  },
  'node-cut': {
    about: "A room's node is cut from Redis, until all are served by the others",
    run: underLoad(threeNodes, async ({ load, cluster, wireOf }) => {
      const wire = wireOf(await cluster.ownerOf(ROOMS[0]));
      wire.cut();
      await sleep(LEASE_MS);
      await load.served();
      wire.mend();
      await sleep(2 * LEASE_MS);
    }),
  },
  shards: {
    about: "Rooms spread over three shards of Redis Cluster; kill -9 of a room's node",
    run: underLoad(onShards, async ({ load, cluster, shards }) => {
      await Promise.all(Array.from({ length: SPREAD_ROOMS }, (_, i) => load.leaveBehind(`spread${i}`)));
      const keys = await Promise.all(shards.map(async (shard) => Number(await shard.ask('DBSIZE'))));
      await (await cluster.ownerOf(ROOMS[0])).stop('SIGKILL');
      return { keys, emptyShards: keys.filter((count) => !count).length };
    }),
  },
};
