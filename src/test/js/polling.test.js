import assert from 'node:assert/strict';
import { test } from 'node:test';
import { signIn } from '../../main/js/src/statewire.js';
import { messagesOf, record, settle, Stage, statesOf } from './stage.js';
import { Publisher, WORLD } from './states.js';

const at = (x) => ({ Position: { x, floor: 0 } });
const said = (number) => `msg ${number} Said {"number":${number}}`;
const numbersTo = (last) => Array.from({ length: last }, (_, index) => index + 1);

async function enter(t, options) {
  const stage = new Stage(t);
  const client = await stage.join({ polled: true, ...options }, { world: WORLD });
  const server = new Publisher(stage);
  server.show({ 1: at(0) });
  client.poll();
  return { stage, client, server, world: client.world };
}

test('messages, states, requests and changes of state wait for a poll, and come in their order', async (t) => {
  const { stage, client, server, world } = await enter(t);
  const log = [];
  client.on('Said', () => log.push(`said at ${world.self.components.Position.x}`));
  client.answer('Ready', () => void log.push('asked'));
  client.onState((state) => log.push(state));
  await stage.say(said(1));
  server.show({ 1: at(1) });
  await stage.say(said(2), 'req 3 Ready {}');
  stage.socket.cut();
  await stage.advance(5000);
  assert.deepEqual([log, world.self.components.Position.x, world.tick, world.synced], [[], 0, 1, true]);
  assert.equal(client.state, 'reconnecting');

  assert.equal(client.poll(), 6);
  assert.deepEqual([log, world.synced], [['said at 0', 'said at 1', 'asked', 'reconnecting'], false]);
  assert.equal(client.poll(), 0);
});

test('a poll ends, whatever its listeners set off', async (t) => {
  const { stage, client } = await enter(t);
  const inner = [];
  client.on('Said', ({ number }) => {
    stage.socket.receive(said(number + 1));
    inner.push(client.poll());
  });
  await stage.say(said(1));
  assert.deepEqual([client.poll(), client.poll(), inner], [1, 1, [0, 0]]);
});

test('promises do not wait for a poll, nor do the states of a first connection', async (t) => {
  const heard = [];
  const { stage, client } = await enter(t, { onState: (state) => heard.push(state) });
  const [delivery, reply] = [client.send('Say'), client.request('Roll')];
  await settle();
  await stage.say('ack 2', 'res 1 2 6');
  await delivery.delivered;
  assert.deepEqual([await reply, heard], [6, ['connecting', 'connected']]);
});

test('a client that is not polled says so', async (t) => {
  const client = await new Stage(t).join();
  assert.throws(() => client.poll(), /polled: true/);
});

test("a player's lists need no poll", async (t) => {
  const stage = new Stage(t);
  const player = await signIn('ws://server.test/ws/duel', { WebSocket: stage.WebSocket, token: 'jwt', polled: true });
  const ticket = player.queue();
  await stage.welcome({ room: 'main' }, 'msg 1 Standing {"stage":"started","room":"r","team":0,"reason":""}');
  await stage.welcome({ room: 'r' }, said(1));
  const client = await ticket.match;
  const heard = messagesOf(client, 'Said');
  await settle();
  assert.deepEqual([heard.length, client.poll(), heard.length], [0, 1, 1]);
});

test('past its buffer it leaves messages with the server, stays connected, and gets them after the poll', async (t) => {
  const { stage, client } = await enter(t, { bufferBytes: 1000 });
  const heard = record(client.on.bind(client, 'Said'), ({ number }) => number);
  const states = statesOf(client);
  const all = numbersTo(20).map(said);
  await stage.say(...all);
  const delivery = client.send('Say');
  assert.deepEqual(await stage.heard(), ['ack 9', 'msg 1 Say {}']);
  await stage.say('ack 1');
  for (let minute = 0; minute < 50; minute++) {
    await stage.advance(12_000);
    await stage.say('pong 0');
  }
  assert.deepEqual([client.state, delivery.status, stage.sockets.length], ['connected', 'delivered', 1]);

  const counts = [];
  for (client.poll(); client.state === 'reconnecting'; client.poll()) {
    counts.push(heard.length);
    const { resume } = await stage.welcome({ world: WORLD, received: { 2: 1 } });
    await stage.say(...all.slice(resume.received[2]));
  }
  assert.deepEqual([heard, counts], [numbersTo(20), [9, 18]]);
  assert.deepEqual(states.slice(0, 2), ['reconnecting: buffer_full', 'connected']);
});

test('a request is answered while the client is full, and while it has left messages with the server', async (t) => {
  const { stage, client } = await enter(t, { bufferBytes: 200, requestTimeoutMs: 1000 });
  const heard = record(client.on.bind(client, 'Said'), ({ number }) => number);
  const replies = Promise.all([1, 2, 3, 4].map(() => client.request('Roll').catch(({ outcome }) => outcome)));
  await settle();
  const passedOver = [said(4), 'res 5 2 6', 'ok 6 3', 'err 7 4 "no"'];
  await stage.say('ack 4', said(1), said(2), 'res 3 1 5', ...passedOver);
  await stage.advance(1000);
  assert.deepEqual(await replies, [5, 6, undefined, 'rejected']);

  client.poll();
  const { resume } = await stage.welcome({ world: WORLD, received: { 2: 4 } }, ...passedOver);
  client.poll();
  assert.deepEqual([resume.received[2], heard, client.state], [3, [1, 2, 4], 'connected']);
});

test('states count against the buffer for what they hold, and the resume asks for the rest', async (t) => {
  const { stage, client, server, world } = await enter(t, { bufferBytes: 1000 });
  for (let x = 1; x <= 50; x++) server.show({ 1: at(x) });
  assert.equal(client.poll(), 5);
  const { replica } = await stage.greet();
  assert.deepEqual([world.self.components.Position.x, replica.version], [5, 6]);
});

test('unreliable messages that do not fit are dropped, and cost no resume', async (t) => {
  const { stage, client } = await enter(t, { bufferBytes: 1 });
  await stage.say('lossy 0:1 Moved {}', 'lossy 0:2 Moved {}');
  assert.deepEqual([client.poll(), client.state], [1, 'connected']);
});

test('an entity spawned ahead goes only in a poll, and not if it was confirmed in time', async (t) => {
  const { stage, client, server, world } = await enter(t);
  const unconfirmed = world.prespawn();
  await stage.advance(1000);
  const confirmed = world.prespawn();
  await stage.advance(4500);
  server.show({ ...server.shown, 2: { Prespawn: { owner: 'ann', key: confirmed.key } } });
  await stage.advance(3000);
  assert.equal(unconfirmed.alive, true);
  client.poll();
  assert.deepEqual([unconfirmed.alive, confirmed.alive, confirmed.id], [false, true, 2]);
});

test("a lost session's inputs are shown until the poll, and its states confirm none of the next one's", async (t) => {
  const { stage, client, server, world } = await enter(t);
  const steps = client.predict('Step', (draft, { dx }) => {
    draft.set(draft.self, 'Position', at(draft.get(draft.self, 'Position').x + dx).Position);
  });
  const x = () => steps.get(world.self, 'Position').x;
  steps.input({ dx: 1 });
  steps.input({ dx: 2 });
  const old = world.prespawn();
  server.show({ 1: at(1) }, { input: '1 1' });
  await stage.say('bye {"code":"expired","next":"rejoin"}');
  assert.equal(x(), 3);
  steps.input({ dx: 10 });
  const fresh = world.prespawn();

  client.poll();
  assert.deepEqual([x(), steps.pending, old.alive, fresh.alive], [11, 1, false, true]);
});

test('the clock goes by when a state arrived, not by when it was polled', async (t) => {
  const stage = new Stage(t);
  const client = await stage.join({ polled: true }, { world: WORLD });
  new Publisher(stage).show({ 1: {} }, { tick: 100 });
  await stage.advance(1000);
  client.poll();
  assert.equal(client.predict('Step', () => {}).input().message.stamp.tick, 100 + WORLD.tickRate + 2);
});
