import assert from 'node:assert/strict';
import { test } from 'node:test';
import { signIn } from '../../main/js/src/statewire.js';
import { messagesOf, record, settle, Stage } from './stage.js';

const GAME = 'ws://server.test/ws/duel';
const SEAT = { room: 'r', key: 'the-key-of-an-earlier-client' };

test('a join that is aborted after its hello says goodbye, and keeps its link until that is read', async (t) => {
  const stage = new Stage(t);
  const mount = new AbortController();
  const joining = stage.dial({ signal: mount.signal });
  await stage.greet();

  mount.abort();

  await assert.rejects(joining, { code: 'aborted' });
  assert.deepEqual(await stage.heard(), ['bye {"code":"left"}']);
  assert.equal(stage.socket.readyState, 1);
  await stage.advance(5000);
  assert.equal(stage.socket.readyState, 2);
});

test('a client that returns to a seat goes on from the numbers that it inherits', async (t) => {
  const stage = new Stage(t);
  const joining = stage.dial({ returnTo: SEAT }, GAME);
  const welcome = { room: 'r', received: { 2: 7 }, inherited: { sent: { 2: 40 }, input: 12 } };
  const hello = await stage.welcome(welcome, 'msg 41 Said {"text":"missed"}');
  const client = await joining;
  client.predict('Step', () => {}).input();

  assert.deepEqual([stage.socket.url, hello.key, hello.returning], [`${GAME}/r`, SEAT.key, true]);
  assert.deepEqual(client.seatKey, SEAT);
  const [ack, input] = await stage.heard();
  assert.equal(ack, 'ack 41');
  assert.match(input, /^msg 8 Step .*"number":13/);
});

test('if the seat has gone it joins at once as it would have, and a room that it has made is not made again', async (t) => {
  const stage = new Stage(t);
  const joining = stage.dial({ returnTo: SEAT, make: 'private', options: { map: 'ice' } }, GAME);
  const first = await stage.greet();
  await stage.say('bye {"code":"expired","next":"rejoin"}');
  const second = await stage.welcome({ room: 'private~ABC234' });

  assert.deepEqual([first.make, stage.nowMs, stage.socket.url], [undefined, 0, GAME]);
  assert.deepEqual([second.make, second.options, second.returning], ['private', { map: 'ice' }, undefined]);
  assert.ok(second.generation > first.generation);
  assert.equal((await joining).code, 'ABC234');

  await stage.say('bye {"code":"expired","next":"rejoin"}');
  const third = await stage.greet();
  assert.deepEqual([stage.socket.url, third.make, third.create], [`${GAME}/private~ABC234`, undefined, false]);
});

/** A ticket, and the means to speak as its queue. */
async function queued(stage) {
  const player = await signIn(GAME, { WebSocket: stage.WebSocket, token: 'jwt' });
  const ticket = player.queue({ rating: 5, party: { id: 'us', size: 2 } });
  const hello = await stage.welcome({ room: 'main' });
  const queue = stage.socket;
  let number = 0;
  const say = async (frame) => (queue.receive(frame.replace('#', ++number)), await settle(), settle());
  const stand = (stage, room = null) => say(`msg # Standing ${JSON.stringify({ stage, room, team: 1, reason: '' })}`);
  return { ticket, hello, queue, say, stand };
}

test('a ticket leaves a match that does not start, and hands over the next with none of its messages lost', async (t) => {
  const stage = new Stage(t);
  const { ticket, hello, queue, stand } = await queued(stage);
  const stages = record(ticket.onChange.bind(ticket), ({ stage }) => stage);
  assert.deepEqual([queue.url, hello.connect.party, hello.connect.partySize], [`${GAME}.queue/main`, 'us', 2]);

  await stand('matched', 'first');
  assert.equal((await stage.welcome({ room: 'first' })).key, hello.key);
  await stand('waiting');
  assert.deepEqual(await stage.heard(), ['bye {"code":"left"}']);

  await stand('matched', 'second');
  await stage.welcome({ room: 'second' }, 'msg 1 Said {"text":"early"}');
  await stage.advance(1000);
  const heard = ticket.match.then((client) => messagesOf(client, 'Said'));
  await stand('started', 'second');

  assert.deepEqual(await heard, [{ text: 'early' }]);
  assert.deepEqual([stages, ticket.team], [['matched', 'waiting', 'matched', 'started'], 1]);
  assert.match(queue.sent.at(-1), /bye/);
});

for (const [answer, outcome] of [
  ['cancelled', true],
  ['matched', false],
]) {
  test(`a cancel that is answered with ${answer} gives ${outcome}`, async (t) => {
    const { ticket, say, stand } = await queued(new Stage(t));
    const cancelling = ticket.cancel();
    await settle();
    await stand(answer, outcome ? null : 'r');
    await say(`res # 1 {"stage":"${answer}"}`);

    assert.equal(await cancelling, outcome);
    assert.equal(ticket.stage, answer);
  });
}

test('a cancel is made again in the session that follows a lost one', async (t) => {
  const stage = new Stage(t);
  const { ticket } = await queued(stage);
  const cancelling = ticket.cancel();
  await settle();

  await stage.say('bye {"code":"expired","next":"rejoin"}');
  await stage.welcome({ room: 'main' });

  assert.match((await stage.heard()).join(), /req 1 Cancel/);
  await stage.say('res 1 1 {"stage":"cancelled"}');
  assert.equal(await cancelling, true);
});

test('a ticket whose room turns the player away fails with that reason', async (t) => {
  const stage = new Stage(t);
  const { ticket, queue, stand } = await queued(stage);
  await stand('matched', 'r');
  await stage.greet();

  await stage.say('bye {"code":"refused","reason":"not you","next":"stop"}');

  await assert.rejects(ticket.match, { code: 'refused' });
  assert.deepEqual([ticket.stage, ticket.reason], ['failed', 'not you']);
  assert.match(queue.sent.at(-1), /bye/);
});

test('a list applies the changes to its view, and follows again when its session is lost', async (t) => {
  const stage = new Stage(t);
  const player = await signIn(GAME, { WebSocket: stage.WebSocket, token: 'jwt' });
  const following = player.list({ where: { mode: 'duel', free: { min: 1 } }, sort: '-players', limit: 2 });
  await stage.welcome({ room: 'main' });
  const [follow] = await stage.heard();
  const { list, query } = JSON.parse(follow.slice('req 1 Follow '.length));
  assert.deepEqual(query, { where: { mode: { in: ['duel'] }, free: { min: 1 } }, sort: ['-players'], limit: 2 });

  await stage.say(
    `msg 1 Shown ${JSON.stringify({ list, view: 'v', limit: 2, rows: [{ room: 'a' }, { room: 'b' }] })}`,
    'ok 2 1',
  );
  const rooms = await following;
  const seen = record(rooms.onChange.bind(rooms), (rows) => rows.map(({ room }) => room).join(''));
  await stage.say(
    'msg 3 Changed {"view":"v","gone":null,"index":0,"row":{"room":"c"}}',
    'msg 4 Changed {"view":"another","gone":"c","index":0,"row":null}',
    'msg 5 Changed {"view":"v","gone":"c","index":1,"row":null}',
  );
  assert.deepEqual(seen, ['ab', 'ca', 'a']);

  await stage.say('bye {"code":"slow_reader","next":"rejoin"}');
  await stage.welcome({ room: 'main' });
  assert.deepEqual(await stage.heard(), [follow]);

  const losses = record(rooms.onLost.bind(rooms), ({ code }) => code);
  await stage.say('bye {"code":"unauthorized","next":"stop"}');
  assert.deepEqual(losses, ['unauthorized']);
});
