// Run by JavaScriptSuite, which starts the packaged demo at DEMO_URL, with DEMO_SECRET as the one token that it takes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { joinRaw } from '../../../main/js/src/statewire.js';
import { newPage, useChromium } from './console-page.js';
import { WebSocket } from './tools.js';

const { DEMO_URL, DEMO_SECRET } = process.env;
const LIMIT = { timeout: 30_000 };
const CONSOLE = `${DEMO_URL}/api/console`;

useChromium();

async function join(t, path, options) {
  const client = await joinRaw(`${DEMO_URL}/ws/${path}`, { WebSocket, token: DEMO_SECRET, ...options });
  t.after(() => client.close());
  return client;
}

/** What the room sends back, less the sender's name that it puts first. */
function echo(client, data) {
  const heard = new Promise((resolve) => client.on('message', (all) => resolve(all.slice(-data.length))));
  assert.equal(client.send(data), 'sent');
  return heard;
}

const reaches = (client, wanted) =>
  new Promise((resolve) => client.onState((state, reason) => state === wanted && resolve(reason)));

/** Has the console do this to the room's one member. */
async function command(name, room) {
  const { members } = await (await fetch(`${CONSOLE}/room?endpoint=echo&name=${room}`)).json();
  const body = JSON.stringify({ endpoint: 'echo', room, member: members[0].id });
  const headers = { 'Content-Type': 'application/json' };
  const response = await fetch(`${CONSOLE}/${name}`, { method: 'POST', headers, body });
  assert.ok(response.ok, await response.text());
}

test('a token with spaces and signs lets it in, and its own query still counts', LIMIT, async (t) => {
  assert.match(DEMO_SECRET, / .*\+.*&/);
  assert.deepEqual(await echo(await join(t, 'echo/bytes'), Uint8Array.of(1, 2)), Uint8Array.of(1, 2));
  assert.equal(await echo(await join(t, 'echo/text?text'), 'Good morning'), 'Good morning');
});

test('a wrong token, an illegal room and a misspelt endpoint each reject the join', LIMIT, async (t) => {
  await assert.rejects(join(t, 'echo/lobby', { token: 'wrong' }), { code: 'unauthorized' });
  await assert.rejects(join(t, 'echo/a%2Fb'), { code: 'no_room' });
  await assert.rejects(join(t, 'ecoh/lobby'), { code: 'no_endpoint' });
});

test('it comes back after a cut, and after a kick only when it is told to', LIMIT, async (t) => {
  const client = await join(t, 'echo/kicked?text');
  await Promise.all([reaches(client, 'connected'), command('cut', 'kicked')]);
  assert.equal(await echo(client, 'back'), 'back');
  const [reason] = await Promise.all([reaches(client, 'closed'), command('kick', 'kicked')]);
  assert.equal(reason.code, 'kicked');
  await client.connect();
  assert.equal(await echo(client, 'again'), 'again');
});

test('a message over the limit closes it', LIMIT, async (t) => {
  const client = await join(t, 'echo/large');
  const closed = reaches(client, 'closed');
  client.send(new Uint8Array(2 ** 20 + 1));
  assert.equal((await closed).code, 'malformed');
});

test('a page joins with the client that the server serves, and reads a refusal', LIMIT, async (t) => {
  const page = await newPage(t);
  await page.goto(`${DEMO_URL}/statewire/statewire.js`);
  const seen = await page.evaluate(async (token) => {
    const { joinRaw } = await import('/statewire/statewire.min.js');
    const client = await joinRaw('/ws/echo/page?text', { token });
    client.send('hello');
    const heard = await new Promise((resolve) => client.on('message', resolve));
    return [heard.split(': ')[1], await joinRaw('/ws/echo/page', { token: 'wrong' }).catch(({ code }) => code)];
  }, DEMO_SECRET);
  assert.deepEqual(seen, ['hello', 'unauthorized']);
});
