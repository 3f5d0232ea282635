// One server is stopped or killed.
import { TOKEN } from '../load/client.js';
import { ROOMS } from '../load/workload.js';
import { startSingle } from '../rig/server.js';
import { sleep, until } from '../time.js';
import { oneServer, underLoad } from './stages.js';

/** @import { Scenario } from '../run.js' */

/** @param {NodeJS.Signals} signal */
const restart = (signal) => underLoad(oneServer(), ({ server }) => server.restart(signal));

/** @param {NodeJS.Signals} signal */
const outlastSessions = (signal) => ({
  allows: ['sessionsLost', 'rejected'],
  run: underLoad(oneServer({ STATEWIRE_LIMITS_RESUME_WINDOW: '5s' }), ({ server }) => server.restart(signal, 6000)),
});

/**
 * A client in each room has its answer and goes. Then the server is killed.
 * @param {'closer' | 'mortal'} kind
 */
const killAfter = (kind) =>
  underLoad(oneServer(), async ({ load, server }) => {
    const leavers = await Promise.all(ROOMS.map((room) => load[kind](room)));
    await sleep(2000);
    await Promise.all(leavers.map((leave) => leave()));
    await server.restart('SIGKILL');
  });

/**
 * Bob makes an entity. Ann makes two, and deletes her first. After the crash, Ann is back before Bob.
 * @type {Scenario['run']}
 */
async function renumber(rig, load) {
  const server = await startSingle(rig);
  let gate = Promise.resolve();
  const ann = await load.join('board');
  const bob = await load.join('board', { token: () => gate.then(() => /** @type {string} */ (TOKEN)) });
  await sleep(2500);
  await load.history.create(ann, 'first'); // Brings a checkpoint at once, so the next is a second away.
  await sleep(200);
  await load.history.create(bob, 'bob');
  const draft = await ann.request('Create', { components: { tag: 'draft' }, stays: true });
  await load.history.create(ann, 'keep');
  await ann.request('Delete', { entity: draft });
  gate = new Promise((resolve) => ann.onResume(() => resolve(sleep(500))));
  await server.restart('SIGKILL');
  await until(() => ann.state === 'connected' && bob.state === 'connected');
  await sleep(1000);
  return { tags: [...(await load.read('board')).values()].map(({ tag }) => tag) };
}

/** @type {Record<string, Scenario>} */
export const single = {
  calm: { about: 'One server, and no fault', run: underLoad(oneServer(), async () => {}) },
  term: { about: 'SIGTERM, and a restart', run: restart('SIGTERM') },
  kill: { about: 'kill -9, and a restart', run: restart('SIGKILL') },
  'kill-renumbers': { about: 'kill -9 after a Delete that names a new entity', run: renumber },
  'kill-after-close': { about: 'kill -9 as soon as close() has resolved', run: killAfter('closer') },
  'kill-after-death': { about: 'kill -9 as soon as a client has had its answer and died', run: killAfter('mortal') },
  'term-long': { about: 'SIGTERM, and down for longer than the resume window', ...outlastSessions('SIGTERM') },
  'kill-long': { about: 'kill -9, and down for longer than the resume window', ...outlastSessions('SIGKILL') },
};
