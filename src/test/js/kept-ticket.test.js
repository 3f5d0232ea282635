import assert from 'node:assert/strict';
import { test } from 'node:test';
import { signIn } from '../../main/js/src/statewire.js';
import { Stage } from './stage.js';

const GAME = 'ws://server.test/ws/duel';
const CASUAL = { options: { mode: 'casual' } };
const SEEKS = [undefined, CASUAL, { options: { mode: 'ranked' } }];

// A page reads its storage once, so this has what an earlier page has left for each of the players below.
const kept = SEEKS.flatMap((_, i) => {
  const seat = { key: `the-key-of-player-${i}`, untilMs: Number.MAX_SAFE_INTEGER };
  const connect = JSON.stringify({ ...CASUAL, ticket: 'old' });
  return [
    { ...seat, request: `player ${GAME}${i}` },
    { ...seat, request: '', url: `${GAME}${i}.queue/main`, room: 'main', spectate: false, connect },
  ];
});
const inRooms = [{ team: 0 }, {}].flatMap((origin, i) => {
  const seat = { key: `the-key-of-guest-${i}`, untilMs: Number.MAX_SAFE_INTEGER };
  return [
    { ...seat, request: `player ${GAME}-${i}` },
    { ...seat, ...origin, request: '', url: `${GAME}-${i}/r`, room: 'r', spectate: false, connect: 'null' },
  ];
});
Object.assign(globalThis, { document: new EventTarget(), addEventListener() {} });
Object.defineProperty(globalThis, 'sessionStorage', {
  value: { getItem: () => JSON.stringify([...kept, ...inRooms]), removeItem() {} },
});

test("a page goes on with the last one's ticket, unless it asks for something else", async (t) => {
  const stage = new Stage(t);
  const hellos = [];
  for (const [i, seek] of SEEKS.entries()) {
    const player = await signIn(GAME + i, { WebSocket: stage.WebSocket, token: 'jwt' });
    assert.equal(player.wasQueued, true);
    player.queue(seek);
    const { returning = false, connect } = await stage.greet();
    hellos.push([returning, connect.options.mode, connect.ticket === 'old']);
    player.close();
  }

  assert.deepEqual(hellos, [
    [true, 'casual', true],
    [true, 'casual', true],
    [false, 'ranked', false],
  ]);
});

test("a queue gives back the last page's match, but no other seat", async (t) => {
  const stage = new Stage(t);
  const found = [];
  for (const game of [`${GAME}-0`, `${GAME}-1`]) {
    const player = await signIn(game, { WebSocket: stage.WebSocket, token: 'jwt' });
    const ticket = player.queue(CASUAL);
    await stage.welcome();
    await stage.advance(10);
    found.push([stage.socket.url, ticket.stage, ticket.team]);
    player.close();
  }

  assert.deepEqual(found, [
    [`${GAME}-0/r`, 'started', 0],
    [`${GAME}-1.queue/main`, 'waiting', undefined],
  ]);
});
