// Run by JavaScriptSuite, which starts the packaged demo at DEMO_URL, an https URL that Node is told to trust.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { connect } from '../../../main/js/src/statewire.js';
import { launchChromium, WebSocket } from './tools.js';

const { DEMO_URL } = process.env;
const LIMIT = { timeout: 30_000 };
const NODE = { WebSocket, connectTimeoutMs: 10_000 };

test('Node pings any room over wss', LIMIT, async (t) => {
  const ping = await connect(`${DEMO_URL}/ws/ping`, NODE);
  t.after(() => ping.close());
  assert.deepEqual(await ping.request('Ping', { number: 2n ** 62n }), { number: 2n ** 62n });
});

test('a page pings and chats with Node over wss, with the client that the server serves', LIMIT, async (t) => {
  const ann = await connect(`${DEMO_URL}/ws/chat/café`, { ...NODE, connect: { nickname: 'Ann' } });
  t.after(() => ann.close());
  const answer = new Promise((resolve) => ann.on('Said', ({ who, text }) => who === 'Bob' && resolve(text)));
  await ann.send('Say', { text: 'Anyone here?' }).delivered;

  const browser = await launchChromium();
  t.after(() => browser.close());
  const page = await browser.newPage({ ignoreHTTPSErrors: true });
  const sockets = [];
  page.on('websocket', (socket) => sockets.push(new URL(socket.url()).protocol));
  await page.goto(`${DEMO_URL}/statewire/statewire.js`);
  await page.evaluate(async () => {
    const { connect } = await import('/statewire/statewire.js');
    const ping = await connect('/ws/ping/lobby');
    const { number } = await ping.request('Ping', { number: 7 });
    const bob = await connect('/ws/chat/café', { connect: { nickname: 'Bob' } });
    const { who } = await new Promise((resolve) => bob.on('Said', resolve));
    await bob.send('Say', { text: `Yes, ${who}: ${number}` }).delivered;
  });

  assert.equal(await answer, 'Yes, Ann: 7');
  assert.deepEqual(sockets, ['wss:', 'wss:']);
});

test("a room's refusal reaches the caller of connect", LIMIT, async () => {
  const joining = connect(`${DEMO_URL}/ws/chat/lobby`, { ...NODE, connect: { nickname: '' } });
  await assert.rejects(joining, { code: 'refused', message: /nickname/ });
});
