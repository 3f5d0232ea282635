// Run by JavaScriptSuite, which starts the packaged demo at DEMO_URL, an https URL that Node is told to trust.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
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
  const ann = await connect(`${DEMO_URL}/ws/chat/café`, { ...NODE, connectMessage: { nickname: 'Ann' } });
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
    const bob = await connect('/ws/chat/café', { connectMessage: { nickname: 'Bob' } });
    const { who } = await new Promise((resolve) => bob.on('Said', resolve));
    await bob.send('Say', { text: `Yes, ${who}: ${number}` }).delivered;
  });

  assert.equal(await answer, 'Yes, Ann: 7');
  assert.deepEqual(sockets, ['wss:', 'wss:']);
});

test('every module that 0.1.0 served still has its exports at its URL', LIMIT, async (t) => {
  const released = readFileSync(new URL('released-modules.txt', import.meta.url), 'utf8')
    .trim()
    .split('\n');
  const browser = await launchChromium();
  t.after(() => browser.close());
  const page = await browser.newPage({ ignoreHTTPSErrors: true });
  await page.goto(`${DEMO_URL}/statewire/statewire.js`);

  assert.equal(released.length, 42);
  for (const line of released) {
    const [file, ...names] = line.split(/:? |:$/).filter(Boolean);
    const exported = await page.evaluate(async (url) => Object.keys(await import(url)), `/statewire/${file}`);
    assert.deepEqual(
      names.filter((name) => !exported.includes(name)),
      [],
      file,
    );
  }
});

test('the bundle has all that the modules export, and a demo loads no other part of the client', LIMIT, async (t) => {
  const browser = await launchChromium();
  t.after(() => browser.close());
  const page = await browser.newPage({ ignoreHTTPSErrors: true });
  const loaded = [];
  page.on('request', (request) => loaded.push(new URL(request.url()).pathname));

  await page.goto(`${DEMO_URL}/demo/chat.html`);

  assert.deepEqual(
    loaded.filter((path) => path.startsWith('/statewire/')),
    ['/statewire/statewire.min.js'],
  );
  const exportsOf = (url) => page.evaluate(async (url) => Object.keys(await import(url)), url);
  assert.deepEqual(await exportsOf('/statewire/statewire.min.js'), await exportsOf('/statewire/statewire.js'));
});

test('Node and a page share entities and events with no Java of their own', LIMIT, async (t) => {
  const ann = await connect(`${DEMO_URL}/ws/shared/board`, NODE);
  t.after(() => ann.close());
  const cursor = ann.world.prespawn({ Data: { components: { cursor: { x: 1 } } } });
  const entity = await ann.request('Create', { ...cursor.components.Data, key: cursor.key });
  assert.equal(ann.world.get(entity), cursor);
  const relayed = new Promise((resolve) => ann.on('Relayed', resolve));
  const gone = new Promise((resolve) => ann.world.onRemove('Data', (_, last) => resolve(last.components)));

  const browser = await launchChromium();
  t.after(() => browser.close());
  const page = await browser.newPage({ ignoreHTTPSErrors: true });
  await page.goto(`${DEMO_URL}/statewire/statewire.js`);
  await page.evaluate(async (entity) => {
    const { connect } = await import('/statewire/statewire.min.js');
    const bob = await connect('/ws/shared/board');
    await new Promise((resolve) => bob.world.onSynced(resolve));
    const refusal = await bob.request('Delete', { entity }).catch(({ outcome }) => outcome);
    await bob.request('Create', { components: { note: 'bye' } });
    const data = { ...bob.world.get(entity).components.Data.components, players: bob.world.with('Player').length };
    await bob.request('Relay', { name: refusal, data });
    await bob.close();
  }, entity);

  const { name, data } = await relayed;
  assert.deepEqual([name, data], ['rejected', { cursor: { x: 1 }, players: 2 }]);
  assert.deepEqual(await gone, { note: 'bye' });
});

test("the info room pushes the version of the demo's signed release", LIMIT, async (t) => {
  const client = await connect(`${DEMO_URL}/ws/info`, NODE);
  t.after(() => client.close());
  const version = await new Promise((resolve) => {
    let latest;
    const compare = () => latest && latest === client.release?.version && resolve(latest);
    client.on('Info', (info) => ((latest = info.current_version), compare()));
    client.onRelease(compare);
  });
  assert.equal(JSON.parse(Buffer.from(client.release.body)).version, version);
});

test("a room's refusal reaches the caller of connect", LIMIT, async () => {
  const joining = connect(`${DEMO_URL}/ws/chat/lobby`, { ...NODE, connectMessage: { nickname: '' } });
  await assert.rejects(joining, { code: 'refused', message: /nickname/ });
});
