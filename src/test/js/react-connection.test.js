import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as hooks from '../../main/js/src/react.js';
import { h, hasLeft, Page, React, renderToString } from './page.js';

const { useAnswer, useConnection, useMessage } = hooks;
const LOBBY = 'ws://server.test/ws/chat/lobby';

const joining = (page, props) =>
  page.use(({ url = LOBBY, ...options }) => useConnection(url, { WebSocket: page.WebSocket, ...options }), props);

test('StrictMode makes one member, who leaves with the component', async (t) => {
  const page = new Page(t);
  const seen = await joining(page);
  assert.deepEqual([seen.now.state, seen.now.client], ['connecting', undefined]);
  await page.admit();
  assert.deepEqual([seen.now.state, seen.now.client.id, page.sockets.length], ['connected', 'ann', 1]);
  assert.equal(hasLeft(page.socket), false);

  await page.unmount();
  assert.equal(hasLeft(page.socket), true);
});

test('the state and its reason are shown from the first attempt to a kick, and a retry joins again', async (t) => {
  const page = new Page(t);
  const seen = await joining(page);
  const shown = () => [seen.now.state, seen.now.reason?.code, seen.now.error?.code];
  await page.act(() => page.socket.cut());
  assert.deepEqual(shown(), ['disconnected', 'link_lost', undefined]);
  await page.admit();
  await page.act(() => page.socket.cut());
  assert.deepEqual(shown(), ['reconnecting', 'link_lost', undefined]);
  await page.admit();
  await page.act(seen.now.retry);
  await page.tell(page.socket, 'bye {"code":"kicked","next":"stop"}');
  assert.deepEqual([...shown(), seen.now.client.state], ['closed', 'kicked', 'kicked', 'closed']);

  await page.act(seen.now.retry);
  await page.act(() => page.greet());
  await page.tell(page.socket, 'bye {"code":"banned","next":"stop"}');
  assert.deepEqual([...shown(), seen.now.client], ['closed', 'banned', 'banned', undefined]);
  await page.act(seen.now.retry);
  await page.admit();
  assert.deepEqual([...shown(), page.sockets.length], ['connected', undefined, undefined, 5]);
});

test('a URL that is wrong is an error, and none is idle', async (t) => {
  const page = new Page(t);
  const seen = await joining(page, { url: 'ftp://server.test/' });
  assert.match(seen.now.error.message, /not the address of a WebSocket/);
  await seen.again({ url: null });
  assert.deepEqual([seen.now.state, seen.now.error, page.sockets], ['idle', undefined, []]);
});

test('inline options keep the connection, and its functions are those of the latest render', async (t) => {
  const page = new Page(t);
  const heard = [];
  const options = (name, connectMessage) => ({
    connectMessage,
    codec: { name: 'mine', encode() {}, decode() {} },
    token: () => name,
    onState: (state) => heard.push(`${name} ${state}`),
  });
  const seen = await joining(page, options('first', { a: 1n, b: new Set([2]) }));
  await page.admit();
  const before = seen.now;
  await seen.again(options('second', { b: new Set([2]), a: 1n }));
  assert.equal(seen.now, before);

  await page.act(() => page.socket.cut());
  assert.equal((await page.admit()).token, 'second');
  assert.deepEqual(heard, ['first connecting', 'first connected', 'second reconnecting', 'second connected']);
});

test('an option with a cycle hides no change of another', async (t) => {
  const page = new Page(t);
  const owner = {};
  owner.children = [owner, owner];
  const seen = await joining(page, { owner, connectMessage: 'Ann' });
  await page.admit();
  await seen.again({ owner, connectMessage: 'Bob' });
  assert.equal((await page.admit()).connect, 'Bob');
});

test('another URL or option leaves and joins, and no render pairs it with the old client', async (t) => {
  const page = new Page(t);
  const pairs = new Set();
  const seen = await page.use(
    ({ room, name }) => {
      const url = `ws://server.test/ws/chat/${room}`;
      const { client } = useConnection(url, { WebSocket: page.WebSocket, connectMessage: { name } });
      if (client) pairs.add(`${room} ${client.room}`);
    },
    { room: 'a', name: 'Ann' },
  );
  await page.admit({ room: 'a' });
  await seen.again({ room: 'b', name: 'Ann' });
  await page.admit({ room: 'b' });
  await seen.again({ room: 'b', name: 'Bob' });

  assert.deepEqual((await page.admit({ room: 'b' })).connect, { name: 'Bob' });
  assert.deepEqual([...pairs], ['a a', 'b b']);
  assert.deepEqual(page.sockets.map(hasLeft), [true, true, false]);
});

test('a component that goes in mid-join frees the seat that it may have been given', async (t) => {
  const page = new Page(t);
  await joining(page);
  await page.act(() => page.greet());
  await page.unmount();
  assert.equal(hasLeft(page.socket), true);
  await page.advance(60_000);
  assert.equal(page.sockets.length, 1);
});

test("the page's own signal closes the connection", async (t) => {
  const page = new Page(t);
  const stop = new AbortController();
  const seen = await joining(page, { signal: stop.signal });
  await page.admit();
  await page.act(() => stop.abort());
  assert.deepEqual([seen.now.state, seen.now.reason.code, hasLeft(page.socket)], ['closed', 'aborted', true]);
});

test('a component that takes the place of another keeps its member, unless it may be someone else', async (t) => {
  const page = new Page(t);
  const Member = ({ token }) => useConnection(LOBBY, { WebSocket: page.WebSocket, token }).state;
  const ann = () => 'ann';
  await page.show(h(Member, { key: 1, token: ann }));
  await page.admit();
  await page.show(h(Member, { key: 2, token: ann }));
  assert.deepEqual([page.text, page.sockets.map(hasLeft)], ['connected', [false]]);

  await page.show(h(Member, { key: 3, token: () => 'bob' }));
  assert.equal((await page.admit()).token, 'bob');
  assert.deepEqual(page.sockets.map(hasLeft), [true, false]);
});

test('two hooks are two members', async (t) => {
  const page = new Page(t);
  await page.use(() => [1, 2].map(() => useConnection(LOBBY, { WebSocket: page.WebSocket })));
  assert.equal(page.sockets.length, 2);
});

test('a child that mounts with the client hears what came with the welcome, once', async (t) => {
  const page = new Page(t);
  function Lines({ client, mark }) {
    const [lines, setLines] = React.useState('');
    useMessage(client, 'Said', ({ text }) => setLines((earlier) => earlier + mark + text));
    useAnswer(client, 'Ready', () => mark);
    return lines;
  }
  function Chat({ mark }) {
    const { client } = useConnection(LOBBY, { WebSocket: page.WebSocket });
    return client && h(Lines, { client, mark });
  }
  await page.show(h(Chat, { mark: '<' }));
  await page.admit({}, 'msg 1 Said {"text":"welcome"}', 'req 2 Ready {}');
  await page.show(h(Chat, { mark: '>' }));
  await page.tell(page.socket, 'msg 3 Said {"text":"again"}', 'req 4 Ready {}');

  assert.equal(page.text, '<welcome>again');
  const answers = (await page.heard()).filter((frame) => frame.startsWith('res'));
  assert.deepEqual(answers, ['res 1 2 "<"', 'res 2 4 ">"']);
});

test('a child that suspends until an event gets it, though the render that has the client waits too', async (t) => {
  const page = new Page(t);
  let greeting, text;
  function Greeting({ client }) {
    greeting ??= new Promise((resolve) => client.on('Said', (said) => resolve((text = said.text))));
    if (!text) throw greeting;
    return text;
  }
  function Chat() {
    const { client } = useConnection(LOBBY, { WebSocket: page.WebSocket });
    return client && h(Greeting, { client });
  }
  await page.show(h(React.Suspense, { fallback: 'loading' }, h(Chat)));
  await page.admit({}, 'msg 1 Said {"text":"welcome"}');
  assert.equal(page.text, 'loading');
  await page.act(() => page.advance(1000));
  assert.equal(page.text, 'welcome');
});

test('a server renders every hook with no socket, and the page hydrates and connects', async (t) => {
  const page = new Page(t);
  function Everything() {
    const options = { WebSocket: page.WebSocket, token: 'jwt' };
    const { client, state } = useConnection(LOBBY, options);
    const { player } = hooks.usePlayer('ws://server.test/ws/duel', options);
    const self = hooks.useSelf(client);
    const moves = hooks.usePrediction(client, 'Move', () => {});
    useMessage(client, 'Said', () => {});
    useAnswer(client, 'Ready', () => {});
    hooks.useFrame(() => {});
    const values = [
      hooks.useComponent(self, 'Position'),
      hooks.usePredicted(moves, self, 'Position'),
      hooks.useInterpolated(self, 'Position'),
    ];
    const counts = [hooks.useEntities(client).length, hooks.useRoomList(undefined).rooms.length];
    return h('p', null, [state, hooks.useSeat(player).state, hooks.useSynced(client), counts, values].join(' '));
  }
  const element = h(React.StrictMode, null, h(Everything));
  page.container.innerHTML = renderToString(element);
  await page.advance(1000);
  assert.deepEqual([page.text, page.sockets, page.frameRequests.size], ['connecting connecting false 0,0 ,,', [], 0]);

  await page.hydrate(element);
  await page.admit();
  assert.deepEqual([page.text, page.sockets.length], ['connected idle false 0,0 ,,', 1]);
});
