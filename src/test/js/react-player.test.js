import assert from 'node:assert/strict';
import { test } from 'node:test';
import { usePlayer, useRoomList, useSeat } from '../../main/js/src/react.js';
import { h, hasLeft, Page } from './page.js';

const GAME = 'ws://server.test/ws/duel';

// What an earlier page has left: a seat in one game, and a ticket in another.
const left = (game, seat) => {
  const common = { key: `the-key-of-the-player-of-${game}`, untilMs: Number.MAX_SAFE_INTEGER };
  return [
    { ...common, request: `player ${GAME}-${game}` },
    { ...common, request: '', spectate: false, ...seat },
  ];
};
const kept = [
  ...left('seated', { url: `${GAME}-seated/r`, room: 'r', connect: 'null' }),
  ...left('queued', { url: `${GAME}-queued.queue/main`, room: 'main', connect: '{"ticket":"old"}' }),
];
Object.defineProperty(globalThis, 'sessionStorage', {
  value: { getItem: () => JSON.stringify(kept), removeItem() {} },
});

const usePlayerOn = (page, game = GAME) => usePlayer(game, { WebSocket: page.WebSocket, token: 'jwt' }).player;
const seated = (page, props) => page.use(({ game, ...wish }) => useSeat(usePlayerOn(page, game), wish), props);
const standing = (number, stage, room = null) =>
  `msg ${number} Standing ${JSON.stringify({ stage, room, team: 1, reason: '' })}`;
const row = (room) => ({ room, card: {} });

test('under StrictMode a reload gets its seat back, and never shows that it has none', async (t) => {
  const page = new Page(t);
  const states = new Set();
  await page.use(() => states.add(useSeat(usePlayerOn(page, `${GAME}-seated`)).state));
  const { returning } = await page.admit({ room: 'r' });

  assert.deepEqual([returning, page.socket.url], [true, `${GAME}-seated/r`]);
  assert.deepEqual([[...states], page.sockets.map(hasLeft)], [['connecting', 'connected'], [false]]);
});

test('under StrictMode a reload goes on with its ticket', async (t) => {
  const page = new Page(t);
  const seat = await seated(page, { game: `${GAME}-queued` });
  const { returning, connect } = await page.admit({ room: 'main' });
  assert.deepEqual([returning, connect.ticket, seat.now.state], [true, 'old', 'queued']);
  assert.deepEqual(page.sockets.map(hasLeft), [false]);
});

test('a guest is made once, is renamed, and can try again after a refusal', async (t) => {
  const page = new Page(t);
  const answers = [{ code: 'refused', reason: 'Not now' }, ...['Ann', 'Bea'].map((name) => ({ name, token: 't' }))];
  const posts = t.mock.method(globalThis, 'fetch', async () => ({ status: 200, json: async () => answers.shift() }));
  const seen = await page.use(({ name }) => usePlayer(GAME, { name }), { name: 'A' });
  assert.equal(seen.now.error.message, 'Not now');
  await assert.rejects(seen.now.rename('Bea'), /not signed in/);
  await page.act(seen.now.retry);
  await seen.again({ name: 'An' });
  assert.deepEqual([seen.now.name, seen.now.error], ['Ann', undefined]);
  await page.act(() => seen.now.rename('Bea'));
  assert.deepEqual([seen.now.name, posts.mock.callCount()], ['Bea', 3]);
});

test('a seat goes from idle through the queue into a match, and back', async (t) => {
  const page = new Page(t);
  const seat = await seated(page);
  assert.deepEqual([seat.now.state, page.sockets], ['idle', []]);
  await page.act(() => seat.now.queue({ rating: 5 }));
  assert.equal((await page.admit({ room: 'main' })).connect.rating, 5);
  const queue = page.socket;
  await page.tell(queue, 'lossy 0:1 Progress {"waiting":3}');
  assert.deepEqual([seat.now.state, seat.now.ticket.progress.waiting], ['queued', 3]);
  await page.tell(queue, standing(1, 'matched', 'r'));
  await page.admit({ room: 'r' });
  assert.deepEqual([seat.now.ticket.stage, seat.now.client], ['matched', undefined]);
  await page.tell(queue, standing(2, 'started', 'r'));
  assert.deepEqual([seat.now.state, seat.now.client.room, seat.now.ticket.team], ['connected', 'r', 1]);

  await page.act(seat.now.leave);
  assert.deepEqual([seat.now.state, seat.now.client, seat.now.ticket], ['idle', undefined, undefined]);
  assert.deepEqual(page.sockets.map(hasLeft), [true, true]);
});

test('a ticket that is cancelled is no error, and one that times out is', async (t) => {
  const page = new Page(t);
  const seat = await seated(page, { queue: true });
  await page.admit({ room: 'main' });
  await page.act(() => void seat.now.cancel());
  assert.deepEqual(await page.heard(), ['req 1 Cancel {}']);
  await page.tell(page.socket, standing(1, 'cancelled'), 'res 2 1 {"stage":"cancelled"}');
  assert.deepEqual([seat.now.state, seat.now.error], ['idle', undefined]);

  await page.act(() => seat.now.queue());
  await page.admit({ room: 'main' });
  await page.tell(page.socket, standing(1, 'timed_out'));
  assert.deepEqual([seat.now.state, seat.now.error.code], ['closed', 'timed_out']);
});

test('a seat that goes while its player stays gives up the queue and the match that was forming', async (t) => {
  const page = new Page(t);
  const Queued = ({ player }) => useSeat(player, { queue: true }).state;
  const App = ({ plays }) => {
    const player = usePlayerOn(page);
    return plays && h(Queued, { player });
  };
  await page.show(h(App, { plays: true }));
  await page.admit({ room: 'main' });
  await page.tell(page.socket, standing(1, 'matched', 'r'));
  await page.act(() => page.greet());
  await page.show(h(App, { plays: false }));
  assert.deepEqual(page.sockets.map(hasLeft), [true, true]);
});

test('a wish and a double click each make one room, and another way gives up the first', async (t) => {
  const page = new Page(t);
  const seat = await seated(page, { create: { map: 'ice' } });
  await seat.again({ create: { map: 'ice' } });
  await page.act(() => seat.now.create({ map: 'ice' }));
  const { make, options } = await page.act(() => page.greet());
  assert.deepEqual([make, options, page.sockets.length], ['public', { map: 'ice' }, 1]);

  await page.act(() => seat.now.join('b', { spectate: true }));
  assert.equal((await page.admit({ room: 'b' })).spectate, true);
  await seat.again({ join: 'c' });
  await page.admit({ room: 'c' });
  assert.deepEqual([seat.now.client.room, page.sockets.map(hasLeft)], ['c', [true, true, false]]);

  await page.act(() => seat.now.joinByCode('0'));
  assert.deepEqual([seat.now.state, seat.now.error.code, seat.now.client], ['closed', 'no_room', undefined]);
});

test('an event is no options, and options with a cycle are an error that says so', async (t) => {
  const page = new Page(t);
  const App = () => h('button', { onClick: useSeat(usePlayerOn(page)).queue });
  await page.show(h(App));
  await page.act(() => page.container.firstChild.click());
  assert.deepEqual(Object.keys((await page.admit({ room: 'main' })).connect), ['ticket']);

  const cycle = {};
  Object.assign(cycle, { left: cycle, right: [cycle] });
  const seat = await seated(page, { create: cycle });
  assert.match(seat.now.error.message, /circular/);
  await page.act(() => seat.now.queue(cycle));
  assert.match(seat.now.error.message, /circular/);
});

test('a join that is asked for before there is a player waits for one', async (t) => {
  const page = new Page(t);
  const seat = await seated(page, { game: null });
  await page.act(() => seat.now.joinOrCreate({ map: 'ice' }));
  await seat.again({ game: GAME });
  assert.deepEqual((await page.admit()).options, { map: 'ice' });
  assert.equal(seat.now.state, 'connected');
});

test('a page that is mounted anew in one commit keeps its player and its match', async (t) => {
  const page = new Page(t);
  const App = () => useSeat(usePlayerOn(page), { joinOrCreate: true }).state;
  await page.show(h(App, { key: 1 }));
  await page.admit();
  await page.showInItsOwnTime(h(App, { key: 2 }));
  assert.deepEqual([page.text, page.sockets.map(hasLeft)], ['connected', [false]]);
});

test('the list follows its query over one connection, and reports a refusal and its loss', async (t) => {
  const page = new Page(t);
  const list = await page.use(({ limit }) => useRoomList(usePlayerOn(page), { limit }), { limit: 5 });
  const shown = () => [list.now.rooms.map(({ room }) => room).join(), list.now.loading, list.now.error?.code];
  const follows = async () => (await page.heard()).filter((frame) => frame.includes('Follow'));
  await page.admit({ room: 'main' });
  const [follow, ...others] = await follows();
  const { list: name } = JSON.parse(follow.slice(follow.indexOf('{')));
  const rows = (...rooms) => `Shown ${JSON.stringify({ list: name, view: 'v', limit: 5, rows: rooms.map(row) })}`;
  assert.deepEqual([shown(), others], [['', true, undefined], []]);
  await page.tell(page.socket, `msg 1 ${rows('a')}`, 'ok 2 1');
  await list.again({ limit: 5 });
  await page.tell(page.socket, `msg 3 Changed ${JSON.stringify({ view: 'v', index: 1, row: row('b') })}`);
  assert.deepEqual([shown(), await follows()], [['a,b', false, undefined], []]);

  await list.again({ limit: 500 });
  assert.deepEqual(shown(), ['a,b', true, undefined]);
  await page.tell(page.socket, 'err 4 2 "too many"');
  assert.deepEqual(shown(), ['a,b', false, 'rejected']);
  await list.again({ limit: 1 });
  await page.tell(page.socket, `msg 5 ${rows('a')}`, 'ok 6 3');
  assert.deepEqual([shown(), page.sockets.length], [['a', false, undefined], 1]);
  await page.tell(page.socket, 'bye {"code":"unauthorized","next":"stop"}');
  assert.deepEqual(shown(), ['a', false, 'unauthorized']);

  await page.act(() => [list.now.retry(), list.now.retry()]);
  assert.deepEqual(shown(), ['a', true, undefined]);
  await page.admit({ room: 'main' });
  const again = (await follows()).map((frame) => JSON.parse(frame.slice(frame.indexOf('{'))));
  await page.tell(page.socket, `msg 1 ${rows('c').replace(name, again[0].list)}`, 'ok 2 1');
  await page.act(list.now.retry);
  assert.deepEqual([shown(), again.map(({ query }) => query.limit)], [['c', false, undefined], [1]]);
});
