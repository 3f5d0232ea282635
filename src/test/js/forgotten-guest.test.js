import assert from 'node:assert/strict';
import { test } from 'node:test';
import { signIn } from '../../main/js/src/statewire.js';
import { Stage } from './stage.js';

const UNKNOWN = { code: 'unauthorized', reason: 'not a guest here' };
const BYE = `bye ${JSON.stringify({ ...UNKNOWN, next: 'stop' })}`;

/** A player whose server has restarted since it signed in, and knows no earlier guest. */
async function forgottenPlayer(t, stage) {
  let guests = 0;
  t.mock.method(globalThis, 'fetch', async (_, { body }) => {
    const { token, name = 'Wombat' } = JSON.parse(body);
    const said = token ? UNKNOWN : { id: `guest:${++guests}`, name, token: `token-${guests}` };
    return { status: token ? 401 : 200, json: async () => said };
  });
  const items = new Map();
  const storage = { getItem: (key) => items.get(key), setItem: (key, value) => items.set(key, value) };
  const player = await signIn('ws://server.test/ws/duel', { WebSocket: stage.WebSocket, storage, name: 'Ann' });
  t.after(() => player.close());
  return player;
}

test('a guest whom the server has forgotten joins as a new one of the same name', async (t) => {
  const stage = new Stage(t);
  const player = await forgottenPlayer(t, stage);
  const joined = player.joinOrCreate();
  assert.equal((await stage.greet()).token, 'token-1');
  await stage.say(BYE);

  assert.equal((await stage.welcome()).token, 'token-2');

  assert.equal((await joined).state, 'connected');
  assert.deepEqual([player.id, player.name], ['guest:2', 'Ann']);
});

test('a second refusal is final', async (t) => {
  const stage = new Stage(t);
  const refused = assert.rejects((await forgottenPlayer(t, stage)).joinOrCreate(), { code: 'unauthorized' });
  for (let attempt = 0; attempt < 2; attempt++) {
    await stage.greet();
    await stage.say(BYE);
  }
  await refused;
});
