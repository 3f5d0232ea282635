// When the client gives up on a link or an attempt. The scripts are the JVM client's too, and described beside them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { settle, Stage, statesOf, WELCOME } from './stage.js';

const SCRIPTS = JSON.parse(readFileSync(new URL('../resources/client-timing/liveness.json', import.meta.url), 'utf8'));
const TERMS = `welcome ${JSON.stringify({ ...WELCOME, idleMs: 60_000, maxMessageBytes: 1 << 22 })}`;
const TOLERANCE_MS = 15;

function watch(socket, note) {
  socket.send = (data) => /^ping /m.test(data) && note('ping');
  socket.close = () => {
    if (!socket.dropped) note('drop');
    socket.dropped = true;
  };
}

async function play(stage, chat, { do: action, bytes = 0, frame }) {
  const padding = ' '.repeat(bytes);
  const actions = {
    send: () => chat.send('Say', padding),
    lossy: () => chat.send('Move', padding),
    request: () => chat.request('Ask', padding),
    say: () => stage.socket.receive(frame),
    cut: () => stage.socket.cut(),
    open: () => stage.socket.open(),
    welcome: () => stage.socket.receive(TERMS),
  };
  actions[action]();
  await settle();
}

for (const { name, firstOpenMs = 0, steps, until, events } of SCRIPTS) {
  test(name, async (t) => {
    const stage = new Stage(t);
    const joining = stage.dial({ reconnect: { minMs: 1, maxMs: 1 } });
    await stage.advance(firstOpenMs);
    await stage.greet();
    await stage.say(TERMS);
    const chat = await joining;
    const seen = [];
    const note = (event) => seen.push([stage.nowMs - firstOpenMs, event]);
    watch(stage.socket, note);
    stage.onSocket = (socket) => (note('dial'), watch(socket, note));

    const runTo = (atMs) => stage.advance(firstOpenMs + atMs - stage.nowMs);
    for (const { at, times = 1, everyMs = 0, ...step } of steps) {
      for (let done = 0; done < times; done++) {
        await runTo(at + done * everyMs);
        await play(stage, chat, step);
      }
    }
    await runTo(until);
    const snap = ([atMs, event], i) => [Math.abs(atMs - events[i]?.[0]) <= TOLERANCE_MS ? events[i][0] : atMs, event];
    assert.deepEqual(seen.map(snap), events);
  });
}

test('an answer that takes almost the idle timeout to arrive gets through, on the fourth link', async (t) => {
  const stage = new Stage(t);
  const terms = { idleMs: 15_000, received: { 2: 1 } };
  const chat = await stage.join({}, { ...terms, received: {} });
  const answer = chat.request('Fetch', {}, { timeoutMs: Infinity });
  for (let link = 1; link < 4; link++) {
    await stage.advance(14_000, () => chat.state !== 'connected');
    assert.equal(chat.state, 'reconnecting');
    await stage.welcome(terms);
  }
  await stage.advance(14_000);
  await stage.say('res 1 1 7');
  assert.deepEqual([await answer, stage.sockets.length], [7, 4]);
});

test('a client that stood still reads what has come before it judges the link', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join();
  const states = statesOf(chat);
  chat.send('Say');
  await stage.advance(1100);
  for (const timer of stage.timers) timer.atMs = 9000;
  await stage.advance(7900);
  await stage.say('ack 1', 'pong 0');
  await stage.advance(5000);
  assert.deepEqual(states, []);
});

test('a background tab with unanswered traffic keeps a link that answers, and drops one that does not', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join();
  const states = statesOf(chat);
  stage.hide();
  chat.send('Say');
  await stage.heard();
  for (let minute = 0; minute < 5; minute++) {
    await stage.advance(60_000);
    assert.deepEqual(await stage.heard(), ['ping 0']);
    await stage.say('pong 0');
  }
  assert.deepEqual(states, []);
  await stage.advance(120_000);
  assert.deepEqual(states, ['reconnecting: timeout']);
});

test('a full socket outlasts a server that reads nothing and sends pongs', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join();
  const states = statesOf(chat);
  stage.socket.bufferedAmount = 1 << 20;
  const sent = chat.send('Say');
  for (let pong = 0; pong < 80; pong++) {
    await stage.advance(500);
    assert.deepEqual(await stage.heard(), ['ping 0']);
    await stage.say('pong 0');
  }
  stage.socket.bufferedAmount = 0;
  await stage.advance(10);
  assert.deepEqual([states, sent.status], [[], 'sent']);
});

test('the time to open leaves out the wait for a token', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join({ token: () => new Promise((resolve) => setTimeout(() => resolve('slow'), 3000)) });
  stage.socket.cut();
  const socket = await stage.nextSocket();
  await stage.advance(799);
  assert.deepEqual([socket.readyState, stage.sockets.length], [0, 2]);
  await stage.advance(1);
  assert.deepEqual([socket.readyState, chat.reason.code], [2, 'timeout']);
});

test('attempts that are cut short neither add to the back-off nor come faster than it', async (t) => {
  const stage = new Stage(t);
  await stage.join({ reconnect: { minMs: 2000, maxMs: 60_000 } });
  await stage.advance(2000);
  const dialledMs = [];
  stage.onSocket = () => dialledMs.push(stage.nowMs);
  stage.socket.cut();
  await stage.advance(30_000, () => dialledMs.length === 5);
  const gapsMs = dialledMs.slice(1).map((atMs, i) => atMs - dialledMs[i]);
  assert.ok(gapsMs.length === 4 && gapsMs.every((gapMs) => gapMs >= 2000 && gapMs <= 4000), `${gapsMs}`);
});
