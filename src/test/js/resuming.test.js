import assert from 'node:assert/strict';
import { test } from 'node:test';
import { messagesOf, record, Stage, statesOf } from './stage.js';

test('a session resumes in its room, and sends again what the server lacks', async (t) => {
  const stage = new Stage(t);
  const joining = stage.dial({}, 'ws://server.test/ws/chat');
  await stage.welcome({ room: 'r7' }, 'msg 1 Said 1');
  const chat = await joining;
  const resumes = record(chat.onResume.bind(chat));
  const first = chat.send('Say', 1);
  const reply = chat.request('Roll', 2);
  await stage.heard();
  stage.socket.cut();
  chat.send('Say', 3);

  const hello = await stage.welcome({ received: { 2: 1 } });
  assert.equal(stage.socket.url, 'ws://server.test/ws/chat/r7');
  assert.deepEqual(hello.resume, { id: 'ann', secret: 's3cret', epoch: 1, received: { 2: 1 } });
  assert.deepEqual(await stage.heard(), ['req 2 Roll 2', 'msg 3 Say 3']);
  await stage.say('res 2 2 6');
  assert.deepEqual([first.status, await reply, resumes.length], ['delivered', 6, 1]);
});

test('a link that was given up touches nothing when it speaks or dies later', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join();
  const [old, said] = [stage.socket, messagesOf(chat, 'Said')];
  await stage.say('bye {"code":"unavailable","next":"resume"}', 'msg 1 Said 1');
  assert.deepEqual((await stage.welcome()).resume.received, {});
  old.receive('msg 1 Said 1');
  old.cut();
  assert.deepEqual([said, chat.state], [[], 'connected']);
});

test('a lost session ends every message, and the next starts afresh at the first address', async (t) => {
  const stage = new Stage(t);
  const joining = stage.dial({}, 'ws://server.test/ws/chat');
  await stage.welcome();
  const chat = await joining;
  const undelivered = record(chat.onUndelivered.bind(chat), ({ message, status }) => `${message} ${status}`);
  const question = new Promise((asked) => chat.answer('Confirm', () => new Promise(asked)));
  chat.onSessionLost(({ code }) => chat.send('Say', code));
  chat.send('Say', 'unsaved');
  chat.send('Say', 'written');
  const outcomes = [chat.request('Roll').catch(({ outcome }) => outcome)];
  await stage.heard();
  await stage.say('ack 1 0', 'req 1 Confirm {}');
  stage.socket.cut();
  chat.send('Say', 'queued');
  outcomes.push(chat.request('Roll').catch(({ outcome }) => outcome));
  await stage.greet();
  await stage.say('bye {"code":"expired","next":"rejoin"}');
  assert.deepEqual(undelivered, ['written unknown', 'queued not_sent']);
  assert.deepEqual(await Promise.all(outcomes), ['unknown', 'not_sent']);

  const { generation, resume } = await stage.welcome();
  assert.deepEqual([generation, resume, stage.socket.url], [1, undefined, 'ws://server.test/ws/chat']);
  (await question)('too late');
  assert.deepEqual(await stage.heard(), ['msg 1 Say "expired"']);
});

test('the session is lost when its window passes, though no server says so', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join();
  const losses = record(chat.onSessionLost.bind(chat), ({ code }) => [code, stage.nowMs]);
  const states = statesOf(chat);
  stage.socket.cut();
  await stage.advance(200_000);
  assert.deepEqual(losses, [['expired', 60_000]]);
  assert.equal((await stage.welcome()).generation, 1);
  assert.deepEqual(states, ['reconnecting: link_lost', 'connected']);
});

test('a request that times out before it is written is never sent', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join();
  stage.socket.cut();
  const end = chat.request('Roll', {}, { timeoutMs: 10 }).catch(({ outcome }) => outcome);
  chat.send('Say');
  await stage.welcome();
  assert.deepEqual([await end, await stage.heard()], ['timed_out', ['msg 1 Say {}']]);
});

test("what waited for a link meets the new server's channels and limit", async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join();
  stage.socket.cut();
  const long = chat.send('Say', 'longer than ten');
  chat.send('Say');
  await stage.welcome({ maxMessageBytes: 10, types: { Say: 3 } });
  assert.deepEqual([long.error.code, await stage.heard()], ['too_large', ['msg 3:1 Say {}']]);
});

test('a rewind sends the unsaved again, and disowns replies to requests that no longer count', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join();
  const rewinds = record(chat.onRewind.bind(chat));
  const said = messagesOf(chat, 'Said');
  const answers = [];
  chat.answer('Confirm', () => new Promise((resolve) => answers.push(resolve)));
  chat.send('Say', 'saved');
  chat.send('Say', 'unsaved');
  await stage.say(...[1, 2, 3, 4].map((number) => `req ${number} Confirm {}`));
  answers[0]('counts');
  answers[1]('written');
  await stage.heard();
  await stage.say('ack 4 1');
  stage.socket.cut();
  answers[2]('queued');

  await stage.welcome({ epoch: 2, received: { 2: 1 }, rewind: { 2: 1 } }, 'msg 2 Said "anew"');
  answers[3]('owed');
  assert.deepEqual(await stage.heard(), ['ack 2', 'msg 2 Say "unsaved"', 'res 3 1 "counts"', 'res 4 0 "written"']);
  assert.deepEqual([rewinds.length, said], [1, ['anew']]);
});
