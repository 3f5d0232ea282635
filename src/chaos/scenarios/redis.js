// A single Redis fails, or the way to it does.
import { ROOMS } from '../load/workload.js';
import { LEASE_MS } from '../rig/cluster.js';
import { sleep, until } from '../time.js';
import { threeNodes, underLoad } from './stages.js';

/** @import { Workload } from '../load/workload.js' */

const RECOVER_MS = 20_000;
const LATE_MS = 6000;

/**
 * Gives `made`, or why not.
 * @param {Workload} load
 * @param {number} connectTimeoutMs
 */
const tryNewRoom = (load, connectTimeoutMs) =>
  load.join('new', { connectTimeoutMs }).then(
    (client) => client.close().then(() => 'made'),
    (/** @type {Error} */ error) => error.message,
  );

/**
 * Cuts off a room's node until the room has moved on, which leaves that node a stale copy. Gives its wire.
 * @param {Awaited<ReturnType<typeof threeNodes>> & { load: Workload }} stage
 */
async function leaveStaleCopy({ load, cluster, wireOf }) {
  const wire = wireOf(await cluster.ownerOf(ROOMS[0]));
  wire.cut();
  await sleep(LEASE_MS);
  await load.served(4000);
  return wire;
}

/** @type {Record<string, import('../run.js').Scenario>} */
export const redis = {
  'redis-restart': {
    about: 'kill -9 of Redis, which comes back with its append-only file after the lease',
    run: underLoad(threeNodes, ({ redis }) => redis.restart('SIGKILL', LEASE_MS + 2000)),
  },
  'redis-empty': {
    about: 'Redis comes back at once, and empty',
    run: underLoad(threeNodes, async ({ redis }) => {
      await redis.wipe();
      await redis.start();
    }),
  },
  'redis-full': {
    about: 'Redis is at its maxmemory, a new room is tried, and a node is stopped',
    run: underLoad(threeNodes, async ({ load, cluster, redis }) => {
      await redis.ask('CONFIG', 'SET', 'maxmemory', '1');
      await load.served();
      const newRoom = await tryNewRoom(load, 5000);
      const health = await cluster.nodes[0].health();
      await (await cluster.ownerOf(ROOMS[0])).stop('SIGTERM');
      return { newRoom, health };
    }),
  },
  'redis-silent': {
    about: "Every node's connections to Redis fall silent for ever, while new ones work",
    run: underLoad(threeNodes, async ({ load, cluster, wireOf }) => {
      for (const node of cluster.nodes) wireOf(node).silence();
      await sleep(LEASE_MS + 1000);
      const [newRoom, ...areHealthy] = await Promise.all([
        tryNewRoom(load, RECOVER_MS),
        ...cluster.nodes.map((node) => until(async () => (await node.health()) === 200, RECOVER_MS)),
      ]);
      return { newRoom, notRecovered: [newRoom === 'made', ...areHealthy].filter((isBack) => !isBack).length };
    }),
  },
  'empty-with-stale-node': {
    about: "A room's node is cut off and the room moves on; then Redis comes back empty, and all nodes reach it",
    run: underLoad(threeNodes, async (stage) => {
      const stale = await leaveStaleCopy(stage);
      await stage.redis.wipe();
      stale.mend();
      await sleep(2000);
      await stage.redis.start();
    }),
  },
  'empty-with-late-node': {
    about: 'The same, but the node with the later copy reaches Redis 6 s after the stale one',
    run: underLoad(threeNodes, async (stage) => {
      const stale = await leaveStaleCopy(stage);
      const late = stage.wireOf(await stage.cluster.ownerOf(ROOMS[0]));
      if (late === stale) throw new Error('the room did not move');
      await stage.redis.wipe();
      stale.mend();
      await sleep(2000);
      late.cut();
      const emptyMs = performance.now();
      await stage.redis.start();
      await until(() => stale.heardMs > emptyMs);
      await sleep(LATE_MS);
      late.mend();
      await sleep(2 * LEASE_MS);
    }),
  },
};
