import assert from 'node:assert/strict';
import { test } from 'node:test';
import { record, SESSION_LOST, Stage } from './stage.js';
import { changes, counted, enter, Publisher, WORLD } from './states.js';

const Position = { x: 1, floor: 0 };
const Parent = { entity: 1 };

test("a kept component outlasts a new session's first state, but not its entity or an ordinary removal", async (t) => {
  const { stage, server, world } = await enter(t, { 1: { Position }, 2: { Position, Parent }, 3: { Position } });
  world.keepOnRepair('Position');
  const removed = record(world.onRemove.bind(world, 'Position'), ({ id }) => id);
  await stage.say(SESSION_LOST);
  await stage.welcome({ world: { ...WORLD, view: 'v2' } });
  server.show({ 1: { Position }, 2: {} }, { whole: true });
  assert.deepEqual([world.get(2).components, world.with('Position').length, removed], [{ Position }, 2, [3]]);

  server.show({ 1: {}, 2: { Position: { x: 5, floor: 0 } } });
  assert.deepEqual([world.get(2).components.Position.x, removed], [5, [3, 1]]);
  assert.throws(() => world.keepOnRepair(['Position']), TypeError);
});

test("a new session's first difference is a repair too, and not even the whole view of a resume is one", async (t) => {
  const { stage, server, world } = await enter(t, { 1: { Position }, 2: { Position }, 3: { Position } });
  world.keepOnRepair('Position');
  await stage.say(SESSION_LOST);
  await stage.welcome({ world: WORLD });
  server.show({ ...server.shown, 1: {} });
  server.show({ ...server.shown, 2: {} });
  stage.socket.cut();
  await stage.welcome({ world: WORLD });
  assert.deepEqual(world.with('Position'), [world.get(1), world.get(3)]);
  server.show({ ...server.shown, 3: {} }, { whole: true });
  assert.deepEqual(world.with('Position'), [world.get(1)]);
});

test('a kept component outlasts whole views, unseen by a prediction, until the server sends it again', async (t) => {
  const dice = { Position, SharedStream: { name: 'dice', state: 5 } };
  const { stage, server, client, world } = await enter(t, { 1: dice, 2: { Position } });
  world.keepOnRepair('Position', 'SharedStream');
  const steps = client.predict('Step', (draft) => draft.random('dice'));
  const predicted = () => [1, 2].map((id) => steps.get(world.get(id), 'Position'));
  await stage.say(SESSION_LOST);
  await stage.welcome({ world: WORLD });
  server.show({ 1: {}, 2: {} });
  stage.socket.cut();
  await stage.welcome({ world: { ...WORLD, view: 'v2' } });
  server.show({ 1: {}, 2: {} }, { whole: true });
  assert.deepEqual([world.with('Position').length, predicted()], [2, [undefined, undefined]]);
  assert.equal(world.random('dice').state, 5n);
  assert.throws(() => steps.input(), /No stream is named dice/);

  server.show({ 1: { Position }, 2: {} }, { whole: true });
  server.show({ ...server.shown, 2: { Position } });
  assert.deepEqual(predicted(), [Position, Position]);
  server.show({ 1: {}, 2: {} }, { whole: true });
  assert.deepEqual(world.with('Position'), []);
});

test('a type that the room does not have is refused, even before the first state', async (t) => {
  const { world } = await new Stage(t).join({ polled: true }, { world: WORLD });
  world.keepOnRepair('Position');
  assert.throws(() => world.keepOnRepair('Parent', 'Postion'), /no component named Postion/);
});

test('a check reports the component that it keeps once, and then compares what the server has sent', async (t) => {
  const { stage, server, world } = await enter(t, { 1: { Position } });
  world.keepOnRepair('Position');
  const checking = world.check();
  stage.socket.receive(counted('audit 1', changes({}, { 1: {} })));
  server.show({ 1: {} }, { whole: true });
  assert.deepEqual(await checking, { entity: 1, component: 'Position', client: true, server: false });
  assert.deepEqual(world.self.components, { Position });

  const hashOf = async (asked) => (asked.check(), (await stage.heard()).at(-1).split(' ')[2]);
  const hash = await hashOf(world);
  const stranger = await stage.join({}, { world: WORLD });
  new Publisher(stage).show({ 1: {} });
  assert.equal(hash, await hashOf(stranger.world));
});

test('a guess is no repair: what the server does not confirm of an entity spawned ahead goes', async (t) => {
  const { server, world } = await enter(t, {});
  world.keepOnRepair('Position');
  const shot = world.prespawn({ Position });
  server.show({ 7: { Prespawn: { owner: 'ann', key: shot.key } } });
  assert.deepEqual([shot.id, shot.components.Position], [7, undefined]);
});

test('a lifetime that is set starts anew for the entities that are waiting, and they still go with the session', async (t) => {
  const { stage, world } = await enter(t, {});
  const first = world.prespawn();
  assert.equal(world.prespawnLifetimeMs, 5000);
  world.prespawnLifetimeMs = 8000;
  await stage.advance(7999);
  const second = world.prespawn();
  assert.ok(first.alive);
  await stage.advance(1);
  assert.deepEqual([...world.entities], [second]);
  world.prespawnLifetimeMs = 100;
  await stage.advance(99);
  const third = world.prespawn();
  assert.ok(second.alive);
  await stage.advance(1);
  assert.deepEqual([...world.entities], [third]);
  await stage.say(SESSION_LOST);
  assert.equal(third.alive, false);
  for (const wrong of [-1, NaN, '5', null]) assert.throws(() => (world.prespawnLifetimeMs = wrong), RangeError);
});

test('with no end to its lifetime an entity outlives its session, and is confirmed in the next', async (t) => {
  const { stage, server, world } = await enter(t, {});
  world.prespawnLifetimeMs = Infinity;
  const shot = world.prespawn();
  await stage.advance(9000);
  await stage.say(SESSION_LOST);
  await stage.welcome({ world: { ...WORLD, view: 'v2' } });
  server.show({ 7: { Prespawn: { owner: 'ann', key: shot.key } } }, { whole: true });
  assert.equal(world.get(7), shot);
});
