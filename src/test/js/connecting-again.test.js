import assert from 'node:assert/strict';
import { test } from 'node:test';
import { signIn } from '../../main/js/src/statewire.js';
import { messagesOf, record, settle, Stage, statesOf } from './stage.js';
import { Publisher, WORLD } from './states.js';

const at = (x) => ({ Position: { x, floor: 0 } });
const KICK = 'bye {"code":"kicked","next":"stop"}';

async function close(stage, client) {
  const closing = client.close();
  stage.socket.cut();
  await closing;
}

test('a closed client starts a new session, with its listeners, its entities and its predictions', async (t) => {
  const stage = new Stage(t);
  const joining = stage.dial();
  const first = await stage.welcome({ world: WORLD });
  const client = await joining;
  const [states, said, losses] = [
    statesOf(client),
    messagesOf(client, 'Said'),
    record(client.onSessionLost.bind(client)),
  ];
  const steps = client.predict('Step', (draft) => draft.set(draft.self, 'Position', at(9).Position));
  await stage.say('msg 1 Said "before"');
  await settle();
  new Publisher(stage).show({ 1: at(1), 2: at(2) });
  const other = client.world.get(2);
  steps.input();
  await close(stage, client);
  assert.equal(client.send('Say').status, 'not_sent');

  const connecting = client.connect();
  const [early, lossy] = [client.send('Say'), client.send('Move')];
  assert.deepEqual([client.state, client.reason, lossy.error.code], ['connecting', undefined, 'no_link']);
  const second = await stage.welcome({ world: { ...WORLD, view: 'v2' } }, 'msg 1 Said "after"');
  await connecting;
  await settle();
  new Publisher(stage).show({ 1: at(1), 2: at(3) });
  steps.input();

  assert.deepEqual([second.key, second.generation, second.resume], [first.key, first.generation + 1, undefined]);
  assert.deepEqual([states, said, losses], [['closed: left', 'connecting', 'connected'], ['before', 'after'], []]);
  assert.deepEqual([client.world.get(2) === other, other.components.Position.x, early.status], [true, 3, 'sent']);
  assert.deepEqual([steps.pending, steps.get(client.world.self, 'Position').x], [1, 9]);
  assert.match((await stage.heard()).join('\n'), /^msg 1 Say {}\nmsg 2 Step .*"number":1\b/m);
  const checking = client.world.check();
  await stage.say('checked 1 1');
  assert.equal(await checking, null);
  await close(stage, client);
  assert.equal(stage.timers.size, 0);
});

test('it waits for a close that is under way, and all who ask share one attempt', async (t) => {
  const stage = new Stage(t);
  const client = await stage.join();
  const last = client.send('Say');
  client.close();
  const asked = [client.connect(), client.connect()];
  await settle();
  assert.deepEqual([client.state, stage.sockets.length], ['closed', 1]);
  await stage.say('ack 1');
  stage.socket.cut();
  await stage.welcome();
  await Promise.all([...asked, client.connect()]);
  assert.deepEqual([last.status, client.state, stage.sockets.length], ['delivered', 'connected', 2]);
});

test('what follows a connect belongs to the new session, though the old one has yet to end', async (t) => {
  const stage = new Stage(t);
  const client = await stage.join({}, { world: WORLD });
  const [{ world }, steps] = [client, client.predict('Step', () => {})];
  const [last, old] = [steps.input(), world.prespawn()];
  client.close();
  const [refused, between] = [client.send('Say'), world.prespawn()];
  client.connect();
  const [first, fresh, checking] = [client.send('Say'), world.prespawn(), world.check()];
  steps.input();
  client.connect();
  const impatient = assert.rejects(client.request('Roll', {}, { timeoutMs: 100 }), { outcome: 'timed_out' });
  await stage.advance(100);
  await impatient;
  assert.doesNotMatch((await stage.heard()).join(), /Say|Roll/);
  stage.socket.cut();
  await stage.welcome({ world: WORLD });
  steps.input();

  assert.deepEqual([last.status, refused.status, first.status], ['unknown', 'not_sent', 'sent']);
  assert.deepEqual([old.alive, between.alive, fresh.alive, steps.pending], [false, false, true, 2]);
  assert.match((await stage.heard()).join('\n'), /^msg 1 Say {}\nmsg 2 Step .*"number":1}.*\nmsg 3 Step .*"number":2}/);
  new Publisher(stage).show({ 1: {} });
  await stage.say('checked 1 1');
  assert.equal(await checking, null);
});

test('an entity that is spawned ahead while the client is closed goes when it is told to connect', async (t) => {
  const stage = new Stage(t);
  const client = await stage.join({}, { world: WORLD });
  await close(stage, client);
  const between = client.world.prespawn();
  await Promise.all([client.connect(), stage.welcome({ world: WORLD })]);
  assert.equal(between.alive, false);
});

for (const code of ['left', 'aborted']) {
  test(`a connect that waits, and ends as ${code}, ends all that has followed it`, async (t) => {
    const [stage, stop] = [new Stage(t), new AbortController()];
    const client = await stage.join({ signal: stop.signal }, { world: WORLD });
    client.close();
    const promises = [client.connect(), client.request('Roll'), client.send('Say').delivered, client.world.check()];
    const ended = Promise.all(promises.map((promise) => assert.rejects(promise, { code })));
    const shot = client.world.prespawn();
    await settle();
    stage.socket.cut();
    if (code === 'left') client.close();
    else stop.abort();
    await ended;
    await settle();
    assert.deepEqual([shot.alive, client.send('Say').status, stage.timers.size], [false, 'not_sent', 0]);
  });
}

test('a later close takes back a connect that waits, or that is under way', async (t) => {
  const stage = new Stage(t);
  const client = await stage.join();
  client.close();
  const waiting = assert.rejects(client.connect(), { code: 'left' });
  await close(stage, client);
  await waiting;

  const underWay = assert.rejects(client.connect(), { code: 'left' });
  await client.close();
  await underWay;
  await stage.advance(60_000);
  assert.deepEqual([client.state, stage.sockets.length], ['closed', 1]);
});

test('a listener can connect after a kick, and the later listeners hear the states in order', async (t) => {
  const stage = new Stage(t);
  const client = await stage.join();
  client.onState((_, reason) => reason?.code === 'kicked' && client.connect());
  const states = statesOf(client);
  await stage.say(KICK);
  await stage.welcome();
  assert.deepEqual(states, ['closed: kicked', 'connecting', 'connected']);
});

test('a connect that is refused or runs out of time ends its messages, and can be tried again', async (t) => {
  const stage = new Stage(t);
  const client = await stage.join({ connectTimeoutMs: 1000 });
  await stage.say(KICK);
  const refused = assert.rejects(client.connect(), { code: 'banned' });
  const delivery = client.send('Say');
  await stage.greet();
  await stage.say('bye {"code":"banned","next":"stop"}');
  await refused;
  assert.deepEqual([delivery.status, delivery.error.code], ['not_sent', 'banned']);

  const late = assert.rejects(client.connect(), { code: 'timeout' });
  await stage.advance(1000);
  await late;
  await Promise.all([client.connect(), stage.welcome()]);
  assert.equal(client.state, 'connected');
});

test('a client that is reconnecting is only waited for', async (t) => {
  const stage = new Stage(t);
  const client = await stage.join();
  stage.socket.cut();
  const [, { resume }] = await Promise.all([client.connect(), stage.welcome()]);
  assert.equal(resume.id, 'ann');
});

test('a signal closes the next session too, and for good', async (t) => {
  const stage = new Stage(t);
  const stop = new AbortController();
  const client = await stage.join({ signal: stop.signal });
  await close(stage, client);
  await Promise.all([client.connect(), stage.welcome()]);
  stop.abort();
  stage.socket.cut();
  await assert.rejects(client.connect(), { code: 'aborted' });
  assert.deepEqual([client.state, client.reason.code, stage.sockets.length], ['closed', 'aborted', 2]);
});

test("a player's client comes back above its later ones, and closes with the player", async (t) => {
  const stage = new Stage(t);
  const player = await signIn('ws://server.test/ws/duel', { WebSocket: stage.WebSocket, token: 'jwt' });
  const [first] = await Promise.all([player.join('r'), stage.welcome()]);
  await close(stage, first);
  const [second, later] = await Promise.all([player.join('r'), stage.welcome()]);
  await close(stage, second);
  const [, again] = await Promise.all([first.connect(), stage.welcome()]);
  assert.ok(again.generation > later.generation);

  player.close();
  assert.equal(first.state, 'closed');
  await assert.rejects(second.connect(), { code: 'aborted' });
});
