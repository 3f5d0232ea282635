// The crash checker's rig, writers and verdict, with a crowd whose outages are timed: a roll, a kill and a pause.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { joinRoom } from '../chaos/load/client.js';
import { ROOMS } from '../chaos/load/workload.js';
import { Cluster, redisAt } from '../chaos/rig/cluster.js';
import { startRedis } from '../chaos/rig/redis.js';
import { check } from '../chaos/run.js';
import { sleep, until } from '../chaos/time.js';
import { LedgerClient, splitBrain } from './lib/ledger.js';

const CLIENTS = 300;
const LEDGERS = 30;
const REST_MS = 5000;
const PAUSE_MS = 6000;
const PATIENCE_MS = 60_000;
const BUILD = readFileSync('target/bench/command', 'utf8').trim().split('\n');

/**
 * Waits until every client is served again, and gives the outage of each that had one.
 * @param {LedgerClient[]} crowd
 */
async function outages(crowd) {
  await sleep(REST_MS);
  const sinceMs = performance.now();
  if (!(await until(() => crowd.every(({ deliveredMs }) => deliveredMs > sinceMs), PATIENCE_MS))) {
    throw new Error('waited a minute for every client to be served');
  }
  return crowd.flatMap((client) => client.takeOutageMs() ?? []);
}

/** @param {number[]} values */
function p99(values) {
  if (values.length === 0) throw new Error('a fault reached no client');
  return Math.round(values.toSorted((a, b) => a - b)[Math.ceil(values.length * 0.99) - 1]);
}

/** @type {<F extends string>(items: Record<F, number>[], field: F) => number} */
const sum = (items, field) => items.reduce((total, item) => total + item[field], 0);

/** @type {import('../chaos/run.js').Scenario['run']} */
async function run(rig, load) {
  const redis = await startRedis(rig, 'redis');
  const trace = join(rig.directory, 'trace');
  const cluster = await Cluster.start(rig, redis, Array(4).fill({ ...redisAt(redis), LEDGER_TRACE: trace }), BUILD);
  /** @type {LedgerClient[]} */
  const crowd = [];
  for (let i = 0; i < CLIENTS; i++) crowd.push(new LedgerClient(await joinRoom(rig.port, `ledger/room${i % LEDGERS}`)));
  await load.start();
  await outages(crowd);

  const handover = [];
  for (const old of cluster.nodes) {
    await cluster.replace(old, BUILD, REST_MS);
    handover.push(...(await outages(crowd)));
  }
  const handoverRewinds = sum(crowd, 'rewinds') + load.experience().rewinds;

  const killed = await cluster.ownerOf(ROOMS[0]);
  await killed.stop('SIGKILL');
  const failover = await outages(crowd);
  await killed.start();

  const paused = await cluster.ownerOf(ROOMS[0]);
  paused.signal('SIGSTOP');
  await sleep(PAUSE_MS);
  paused.signal('SIGCONT');
  const pause = await outages(crowd);

  await load.served();
  const audits = await Promise.all(crowd.map((client) => client.audit()));
  return {
    lost: sum(audits, 'lost'),
    duplicated: sum(audits, 'duplicated'),
    reordered: sum(audits, 'reordered'),
    splitBrain: splitBrain(trace),
    handoverP99Ms: p99(handover),
    failoverP99Ms: p99(failover),
    pauseP99Ms: p99(pause),
    sessionsLost: sum(crowd, 'sessionsLost'),
    handoverRewinds,
    rewinds: sum(crowd, 'rewinds'),
    resumes: handover.length + failover.length + pause.length,
  };
}

// A ledger has a tick, which a crash may take back.
await check('failover', { run, allows: ['rewinds'], limitMs: 400_000 });
