// What most scenarios share: servers are started, then the writers, then comes the fault, and all are served again.
import { Cluster, redisAt } from '../rig/cluster.js';
import { startRedis } from '../rig/redis.js';
import { startSingle } from '../rig/server.js';
import { Wire } from '../rig/wire.js';

/**
 * @import { Workload } from '../load/workload.js'
 * @import { Rig } from '../rig/rig.js'
 * @import { Server, Settings } from '../rig/server.js'
 * @import { Findings, Scenario } from '../run.js'
 */

/**
 * @template Stage
 * @param {(rig: Rig) => Promise<Stage>} setUp
 * @param {(stage: Stage & { load: Workload }) => Promise<Findings | void>} fault
 * @returns {Scenario['run']}
 */
export const underLoad = (setUp, fault) => async (rig, load) => {
  const stage = await setUp(rig);
  await load.start();
  const findings = await fault({ ...stage, load });
  await load.served();
  return findings;
};

/** @param {Settings} [settings] */
export const oneServer = (settings) => async (/** @type {Rig} */ rig) => ({ server: await startSingle(rig, settings) });

/**
 * Each node reaches Redis through a wire of its own.
 * @param {Rig} rig
 */
export async function threeNodes(rig) {
  const redis = await startRedis(rig, 'redis');
  const wires = await Promise.all([1, 2, 3].map(() => new Wire().start(redis.port)));
  const cluster = await Cluster.start(
    rig,
    redis,
    wires.map((wire) => redisAt(wire)),
  );
  return { redis, cluster, wireOf: (/** @type {Server} */ node) => wires[cluster.nodes.indexOf(node)] };
}
