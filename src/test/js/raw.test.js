import assert from 'node:assert/strict';
import { test } from 'node:test';
import { connectRaw } from '../../main/js/src/statewire.js';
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
