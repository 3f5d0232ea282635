// A rolling update, from the release to today's build.
import { execFileSync } from 'node:child_process';
import { ROOMS } from '../load/workload.js';
import { Cluster, LEASE_MS, redisAt } from '../rig/cluster.js';
import { startRedis } from '../rig/redis.js';
import { TODAY, packagedIn } from '../rig/server.js';
import { note } from '../time.js';
import { underLoad } from './stages.js';

/**
 * @import { Workload } from '../load/workload.js'
 * @import { Server } from '../rig/server.js'
 * @typedef {{ load: Workload, cluster: Cluster }} Stage
 */

/** New rooms go to the node with the least load, so this many would not all miss one. */
const MOST_ROOMS = 20;

/** The first call on a checkout builds the release. */
function released() {
  const home = execFileSync('.ci/release', { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();
  return packagedIn(`${home}/target/quarkus-app`);
}

/** @param {import('../rig/rig.js').Rig} rig */
async function onRelease(rig) {
  const redis = await startRedis(rig, 'redis');
  return { cluster: await Cluster.start(rig, redis, Array(4).fill(redisAt(redis)), released()) };
}

/**
 * Adds rooms with writers until the node owns one, if it does not yet.
 * @param {Stage} stage
 * @param {Server} node
 */
async function giveRoom({ load, cluster }, node) {
  for (let i = 0; i < MOST_ROOMS; i++) {
    if (i === load.rooms().length) await load.addWriter(`r${i}`);
    const room = load.rooms()[i];
    if ((await cluster.ownerOf(room)) === node) {
      note(`${node.name} owns ${room}`);
      return load.served(1000);
    }
  }
  throw new Error(`${node.name} is given no room`);
}

/**
 * The node is down for so long that the old ones may take its rooms.
 * @param {Stage} stage
 * @param {Server} node
 */
async function interrupt(stage, node) {
  await giveRoom(stage, node);
  await node.restart('SIGKILL', LEASE_MS + 1000);
  await giveRoom(stage, node);
  await node.restart('SIGTERM', 1000);
  await stage.load.served(0);
}

/**
 * A room's node goes first, so that the first new node can take a room that the release has saved.
 * @param {(stage: Stage, node: Server) => Promise<void>} afterFirst
 */
const upgrade = (afterFirst) => ({
  prepare: released,
  run: underLoad(onRelease, async (stage) => {
    const { load, cluster } = stage;
    const first = await cluster.ownerOf(ROOMS[0]);
    const others = cluster.nodes.filter((node) => node !== first);
    const fresh = await cluster.replace(first, TODAY);
    await load.served(0);
    await afterFirst(stage, fresh);
    for (const old of others) {
      await cluster.replace(old, TODAY);
      await load.served(0);
    }
  }),
});

/** @type {Record<string, import('../run.js').Scenario>} */
export const upgrades = {
  upgrade: { about: "Three nodes of the release are replaced by today's, one by one", ...upgrade(async () => {}) },
  'upgrade-interrupted': {
    about: "The same, but the first new node is killed, and later stopped, each time while it owns a writer's room",
    ...upgrade(interrupt),
  },
};
