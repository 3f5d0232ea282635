import assert from 'node:assert/strict';
import { test } from 'node:test';
import { record, Stage } from './stage.js';

const FULL = 1 << 20;
const text = (letter) => letter.repeat(400);

test('a full buffer refuses, and says when it has room again', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join({ bufferBytes: 1000 });
  const drains = record(chat.onDrain.bind(chat));
  const [, , third] = ['a', 'b', 'c'].map((letter) => chat.send('Say', text(letter)));
  assert.deepEqual([third.status, third.error.code], ['not_sent', 'buffer_full']);
  await stage.heard();
  await stage.say('ack 2 0');
  assert.equal(drains.length, 0, 'what is not saved still takes room');
  await stage.say('ack 2');
  assert.equal(drains.length, 1);
  assert.equal(chat.send('Say', 'x'.repeat(2000)).status, 'sending', 'an empty buffer takes any one message');
});

test('keep_latest replaces the unsent message of the same type, and leaves no gap', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join({ bufferBytes: 500 });
  stage.socket.bufferedAmount = FULL;
  chat.send('Say', text('a'));
  const cursors = ['b', 'c', 'd'].map((letter) => chat.send('Cursor', text(letter)));
  assert.deepEqual(await stage.heard(), ['ping 0']);
  stage.socket.bufferedAmount = 0;
  await stage.advance(10);
  assert.deepEqual(await stage.heard(), [`msg 1 Say "${text('a')}"`, `msg 3:1 Cursor "${text('d')}"`]);
  assert.deepEqual(
    cursors.map(({ status }) => status),
    ['not_sent', 'not_sent', 'sent'],
  );
});

test('the close policy ends the client', async (t) => {
  const chat = await new Stage(t).join({ bufferBytes: 500 });
  chat.send('Vital', text('a'));
  assert.equal(chat.send('Vital', text('b')).status, 'not_sent');
  assert.deepEqual([chat.state, chat.reason.code], ['closed', 'buffer_full']);
});

test('a full socket is written to again when its pong comes, with no timer', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join();
  stage.socket.bufferedAmount = FULL;
  chat.send('Move', 1);
  assert.deepEqual(await stage.heard(), ['ping 0']);
  stage.socket.bufferedAmount = 0;
  await stage.say('pong 0');
  assert.deepEqual(await stage.heard(), ['lossy 0:1 Move 1']);
});

test('an unreliable message takes no room once written, and never waits for a link', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join({ bufferBytes: 500 });
  const written = chat.send('Move', text('a'));
  await stage.heard();
  await assert.rejects(written.delivered, { code: 'unreliable' });
  assert.deepEqual([written.status, chat.send('Say', text('b')).status], ['sent', 'sending']);

  const queued = chat.send('Move', 1);
  stage.socket.cut();
  assert.deepEqual([queued.status, chat.send('Move', 2).status], ['not_sent', 'not_sent']);
  await stage.welcome();
  chat.send('Move', 3);
  assert.deepEqual(await stage.heard(), [`msg 1 Say "${text('b')}"`, 'lossy 0:2 Move 3']);
});
