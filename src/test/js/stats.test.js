import assert from 'node:assert/strict';
import { test } from 'node:test';
import { byteLength } from '../../main/js/src/connection/utf8.js';
import { Stage } from './stage.js';

test('bytes are counted as UTF-8 with the headers of their frames, across links', async (t) => {
  const stage = new Stage(t);
  const client = await stage.join();
  let last = client.stats();
  const grown = () => {
    const before = last;
    last = client.stats();
    return [last.sentBytes - before.sentBytes, last.receivedBytes - before.receivedBytes];
  };
  client.send('Say', 'é😀');
  await stage.heard();
  assert.deepEqual(grown(), ['msg 1 Say ""\n'.length + 6 + 6, 0]);
  for (const [size, header] of [
    [125, 2],
    [126, 4],
    [65_535, 4],
    [65_536, 10],
  ]) {
    stage.socket.receive(Buffer.alloc(size, '\n'));
    assert.deepEqual(grown(), [0, size + header]);
  }
  stage.socket.cut();
  assert.deepEqual([grown(), last.roundTripMs], [[0, 0], undefined]);
});

test('a long text is counted exactly, with pairs at any place and halves of pairs', () => {
  for (const text of ['😀'.repeat(20_000), `a${'😀é'.repeat(20_000)}`, 'a\ud83d', '\ude00€']) {
    assert.equal(byteLength(text), Buffer.byteLength(text));
  }
});

test('rates are averages since they were last asked for, over half a second at least', async (t) => {
  const stage = new Stage(t);
  const client = await stage.join();
  const early = client.stats();
  assert.equal(early.receivedBytesPerSecond, 2 * early.receivedBytes);
  await stage.advance(500);
  client.stats();
  stage.socket.receive('\n'.repeat(98));
  await stage.advance(2000);
  assert.equal(client.stats().receivedBytesPerSecond, 50);
  await stage.advance(499);
  assert.equal(client.stats().receivedBytesPerSecond, 50);
  await stage.advance(1);
  assert.equal(client.stats().receivedBytesPerSecond, 0);
});

test('the round trip is timed by pings, four a second at most, and only while it is asked for', async (t) => {
  const stage = new Stage(t);
  const client = await stage.join();
  await stage.advance(5000);
  assert.deepEqual(await stage.heard(), []);
  for (let frame = 0; frame < 20; frame++) {
    client.stats();
    await stage.advance(20);
  }
  const [first, second, ...more] = (await stage.heard()).map((ping) => ping.replace('ping', 'pong'));
  assert.deepEqual(more, []);

  await stage.say(first);
  assert.equal(client.stats().roundTripMs, 400);
  await stage.say(second, 'pong 0', 'pong 999999999999', 'pong');
  assert.equal(client.stats().roundTripMs, 140);
});
