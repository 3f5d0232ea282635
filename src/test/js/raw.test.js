import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { connectRaw, joinRaw } from '../../main/js/src/statewire.js';
import { messagesOf, record, settle, Stage, statesOf } from './stage.js';

async function open(stage, options, greeting) {
  const opening = connectRaw('ws://foreign.test/feed', { WebSocket: stage.WebSocket, ...options });
  (await stage.nextSocket()).open();
  if (greeting) stage.socket.receive(greeting);
  return opening;
}

test('raw messages are JSON objects with a type, and any other is an event of its own', async (t) => {
  const stage = new Stage(t);
  const feed = await open(stage, {}, '{"type":"Price","cents":9007199254740993}');
  const prices = messagesOf(feed, 'Price');
  const undecodable = record(feed.onUndecodable.bind(feed), ({ data }) => data);
  for (const data of ['gibberish', 'null', '{}']) await stage.say(data);
  assert.deepEqual(prices, [{ type: 'Price', cents: 9007199254740993n }]);
  assert.deepEqual(undecodable, ['gibberish', 'null', '{}']);
  assert.equal(feed.send('Watch', { item: 7 }), 'sent');
  assert.deepEqual(stage.socket.sent, ['{"item":7,"type":"Watch"}']);
});

test("raw mode reconnects, speaks the user's codec, and queues nothing", async (t) => {
  const stage = new Stage(t);
  const codec = { encode: ({ type }) => `${type}!`, decode: (data) => ({ type: 'Byte', value: data[0] }) };
  const feed = await open(stage, { codec, protocols: 'v2', bufferBytes: 100 });
  const [states, values] = [statesOf(feed), messagesOf(feed, 'Byte')];
  await settle();
  stage.socket.cut();
  assert.equal(feed.send('Early'), 'not_sent');
  (await stage.nextSocket()).open();
  stage.socket.receive([7]);
  feed.send('Go');
  stage.socket.bufferedAmount = 100;
  assert.equal(feed.send('Late'), 'not_sent');
  assert.deepEqual([stage.socket.protocols, stage.socket.sent, values], ['v2', ['Go!'], [{ type: 'Byte', value: 7 }]]);

  const closing = feed.close();
  stage.socket.cut();
  await closing;
  assert.deepEqual([states, stage.timers.size], [['reconnecting: link_lost', 'connected', 'closed: left'], 0]);
});

test('the codec bytes carries bytes and text as they are', async (t) => {
  const stage = new Stage(t);
  const feed = await open(stage, { codec: 'bytes' }, 'text');
  const messages = messagesOf(feed, 'message');
  await settle();
  stage.socket.receive([1, 2]);
  const bytes = Uint8Array.of(1, 2, 3, 4);
  for (const data of ['hi', bytes.buffer, new DataView(bytes.buffer, 1, 2)]) assert.equal(feed.send(data), 'sent');
  assert.throws(() => feed.send({ type: 'Watch' }), /a string, an ArrayBuffer or a view/);
  assert.throws(() => feed.send('Watch', { item: 7 }), /with no type/);
  assert.deepEqual(messages, ['text', Uint8Array.of(1, 2)]);
  assert.deepEqual(stage.socket.sent, ['hi', bytes, Uint8Array.of(2, 3)]);
  const { roundTripMs, sentBytes, receivedBytes } = feed.stats();
  assert.deepEqual([roundTripMs, sentBytes, receivedBytes], [undefined, 8 + 3 * 6, 6 + 2 * 2]);
});

test('a foreign server gets its URL as written and no token, and each of its closes is a lost link', async (t) => {
  const stage = new Stage(t);
  const url = 'ws://foreign.test/feed?a=b%20c&flag';
  const opening = connectRaw(url, { WebSocket: stage.WebSocket, token: 'secret' });
  (await stage.nextSocket()).open();
  const feed = await opening;
  stage.socket.cut(4410, 'kicked');
  assert.deepEqual([feed.state, feed.reason.code, (await stage.nextSocket()).url], ['reconnecting', 'link_lost', url]);
});

const ECHO = 'ws://server.test/ws/echo/lobby';

async function letIn(stage) {
  (await stage.nextSocket()).open();
  stage.socket.receive([]);
}

async function join(stage, options, url = ECHO) {
  const [client] = await Promise.all([joinRaw(url, { WebSocket: stage.WebSocket, ...options }), letIn(stage)]);
  return client;
}

test('a raw endpoint gets the token of each attempt, and its client is connected only once it is let in', async (t) => {
  const stage = new Stage(t);
  const tokens = ['a b+c&', 'second'];
  const echo = await join(stage, { token: async () => tokens.shift() }, `${ECHO}?a=b%20c&text`);
  const [messages, states] = [messagesOf(echo, 'message'), statesOf(echo)];
  await settle();
  stage.socket.cut(1013, 'unavailable: the room is moving');
  (await stage.nextSocket()).open();
  assert.deepEqual([echo.reason.message, echo.send('early')], ['the room is moving', 'not_sent']);
  for (const data of [[], [], [7]]) stage.socket.receive(data);

  assert.deepEqual([states, echo.send('hi')], [['reconnecting: unavailable', 'connected'], 'sent']);
  assert.deepEqual(messages, [Uint8Array.of(), Uint8Array.of(7)]);
  assert.deepEqual(
    stage.sockets.map(({ url }) => url),
    ['a%20b%2Bc%26', 'second'].map((token) => `${ECHO}?a=b%20c&text&ready&token=${token}`),
  );
});

for (const [code, text, state, reason] of [
  [4410, 'kicked: cheating: twice', 'closed', { code: 'kicked', message: 'cheating: twice' }],
  [4409, 'replaced', 'closed', { code: 'replaced', message: 'replaced' }],
  [4499, '', 'closed', { code: 'refused', message: 'The WebSocket closed with 4499' }],
  [1008, 'malformed: no channel', 'closed', { code: 'malformed', message: 'no channel' }],
  [1009, 'Too big', 'closed', { code: 'malformed', message: 'Too big' }],
  [1012, 'stopped', 'reconnecting', { code: 'stopped', message: 'stopped' }],
  [1000, 'bye', 'reconnecting', { code: 'link_lost', message: 'The WebSocket closed with 1000 bye' }],
]) {
  test(`a raw endpoint's close with ${code} leaves its client ${state}`, async (t) => {
    const stage = new Stage(t);
    const echo = await join(stage);
    stage.socket.cut(code, text);
    await stage.advance(200);
    assert.deepEqual([echo.state, echo.reason, stage.sockets.length], [state, reason, state === 'closed' ? 1 : 2]);
  });
}

test('a refusal rejects the join, and so does an answer that no raw endpoint gives', async (t) => {
  const stage = new Stage(t);
  const answers = {
    unauthorized: (socket) => socket.cut(4401, 'unauthorized: bad token'),
    no_endpoint: (socket) => socket.receive('bye {"code":"timeout","next":"resume"}'),
  };
  for (const [code, answer] of Object.entries(answers)) {
    const refused = assert.rejects(joinRaw(ECHO, { WebSocket: stage.WebSocket }), { code });
    (await stage.nextSocket()).open();
    answer(stage.socket);
    await refused;
  }
  assert.deepEqual([stage.socket.url, stage.timers.size], [`${ECHO}?ready`, 0]);
});

test("a raw endpoint's messages can have a codec", async (t) => {
  const stage = new Stage(t);
  const prices = messagesOf(await join(stage, { codec: 'json' }), 'Price');
  await settle();
  stage.socket.receive(Buffer.from('{"type":"Price"}'));
  await settle();
  assert.deepEqual(prices, [{ type: 'Price' }]);
});

test('a closed raw client connects again, with its listeners', async (t) => {
  const stage = new Stage(t);
  const feed = await open(stage, { codec: 'bytes' });
  const messages = messagesOf(feed, 'message');
  feed.close();
  const connecting = feed.connect();
  stage.socket.cut();
  (await stage.nextSocket()).open();
  await connecting;
  await stage.say('again');
  assert.deepEqual([messages, feed.send('hi')], [['again'], 'sent']);
});

test('a polled raw client whose socket cannot pause hangs up when it is full, says so, and returns after a poll', async (t) => {
  const stage = new Stage(t);
  const feed = await open(stage, { codec: 'bytes', polled: true, bufferBytes: 150 });
  const [messages, states] = [messagesOf(feed, 'message'), statesOf(feed)];
  for (const text of ['a', 'b']) await stage.say(text);
  await stage.advance(60_000);
  assert.deepEqual([messages, feed.state, stage.sockets.length], [[], 'reconnecting', 1]);

  feed.poll();
  (await stage.nextSocket()).open();
  await stage.say('c');
  feed.poll();
  assert.deepEqual(
    [messages, states],
    [
      ['a', 'b', 'c'],
      ['reconnecting: buffer_full', 'connected'],
    ],
  );
});

test('a polled raw client on ws stops reading when it is full, and loses nothing', async (t) => {
  const { WebSocket, WebSocketServer } = createRequire(new URL('../../main/js/', import.meta.url))('ws');
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  t.after(() => server.close());
  await once(server, 'listening');
  const all = Array.from({ length: 2000 }, (_, number) => String(number).padEnd(1000));
  server.on('connection', (peer) => all.forEach((text) => peer.send(text)));
  const options = { WebSocket, codec: 'bytes', polled: true, bufferBytes: 10_000 };
  const feed = await connectRaw(`ws://127.0.0.1:${server.address().port}`, options);
  t.after(() => feed.close());
  const [messages, states] = [messagesOf(feed, 'message'), statesOf(feed)];
  let most = 0;
  while (messages.length < all.length && states.length === 0) {
    for (let turn = 0; turn < 10; turn++) await settle();
    most = Math.max(most, feed.poll());
  }
  assert.deepEqual([messages, states], [all, []]);
  assert.ok(most < 200, `${most} were held, which is more than the buffer and two reads of the socket`);
});
