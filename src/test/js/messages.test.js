import assert from 'node:assert/strict';
import { test } from 'node:test';
import { messagesOf, record, settle, Stage, WELCOME } from './stage.js';

test('a message goes from sending through sent to delivered', async (t) => {
  const stage = new Stage(t);
  const delivery = (await stage.join()).send('Say', { text: 'hi' });
  assert.equal(delivery.status, 'sending');
  assert.deepEqual(await stage.heard(), ['msg 1 Say {"text":"hi"}']);
  assert.equal(delivery.status, 'sent');
  await stage.say('ack 1');
  await delivery.delivered;
  assert.equal(delivery.status, 'delivered');
});

test('one turn makes one WebSocket message, up to 64 KiB, and sets no timer for each', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join();
  const timers = stage.timersSet;
  for (let n = 0; n < 100; n++) chat.send('Say', { n });
  for (let n = 0; n < 100; n++) chat.request('Roll', { n });
  await settle();
  assert.equal(stage.socket.sent.splice(0).length, 1);
  assert.equal(stage.timersSet, timers + 1, 'one for the early ping, and none for a message');

  for (let n = 0; n < 100; n++) chat.send('Say', { text: 'é'.repeat(500) });
  await settle();
  assert.deepEqual(
    stage.socket.sent.map((data) => Buffer.byteLength(data) <= 65_536),
    [true, true],
  );
});

test('what comes with the welcome reaches listeners added after connecting', async (t) => {
  const stage = new Stage(t);
  const joining = stage.dial();
  await stage.greet();
  stage.socket.receive(`welcome ${JSON.stringify(WELCOME)}\nmsg 1 Said 1`);
  stage.socket.receive('req 2 Confirm {}\nmsg 3 Said 3');
  const chat = await (async () => await joining)();
  const said = messagesOf(chat, 'Said');
  chat.answer('Confirm', () => true);
  assert.deepEqual(await stage.heard(), ['ack 3', 'res 1 2 true']);
  assert.deepEqual(said, [1, 3]);
});

test('repeats, stale unreliable messages, and unknown kinds and types are passed over', async (t) => {
  const stage = new Stage(t);
  const said = messagesOf(await stage.join(), 'Said');
  await stage.say('msg 1 Said 1', 'msg 1 Said 1', '', 'novel 1 2', 'msg 2 Novel {}', 'msg 5:1 Said 2');
  await stage.say('lossy 0:7 Said 3', 'lossy 0:6 Said 4');
  assert.deepEqual(said, [1, 2, 3]);
  assert.deepEqual(await stage.heard(), ['ack 2', 'ack 5:1']);
});

test('acknowledgements ride on the next send, or go after 100 ms or 32 KiB', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join();
  await stage.say('msg 1 Said 1');
  await stage.say('msg 2 Said 2');
  assert.deepEqual(await stage.heard(), ['ack 1']);
  chat.send('Say');
  assert.deepEqual(await stage.heard(), ['ack 2', 'msg 1 Say {}']);
  await stage.say('msg 3 Said 3');
  await stage.advance(100);
  assert.deepEqual(await stage.heard(), ['ack 3']);
  await stage.say(`msg 4 Said "${'x'.repeat(32 * 1024)}"`);
  assert.deepEqual(await stage.heard(), ['ack 4']);
});

test('a listener that throws or unsubscribes harms no other', async (t) => {
  const logged = t.mock.method(console, 'error', () => {});
  const stage = new Stage(t);
  const chat = await stage.join();
  const off = chat.on('Said', () => (off(), assert.fail('thrown')));
  chat.on('Said', async () => assert.fail('rejected'));
  const said = messagesOf(chat, 'Said');
  await stage.say('msg 1 Said 1', 'msg 2 Said 2');
  assert.deepEqual([said, logged.mock.callCount(), chat.state], [[1, 2], 3, 'connected']);
});

test('a body that cannot be decoded is an event, and the session goes on', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join();
  const undecodable = record(chat.onUndecodable.bind(chat), ({ type, data }) => [type, data]);
  const said = messagesOf(chat, 'Said');
  await stage.say('msg 1 Said {', 'msg 2 Said 2');
  assert.deepEqual([undecodable, said], [[['Said', '{']], [2]]);
});

test('the size limit counts the bytes of the body, and fails at the sender', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join({}, { maxMessageBytes: 10 });
  const undelivered = record(chat.onUndelivered.bind(chat));
  chat.onUndelivered(({ type, message }) => chat.send(type, message));
  chat.send('Say', 'éééé');
  const over = chat.send('Say', 'ééééx');
  assert.deepEqual([over.status, undelivered], ['not_sent', [over]]);
  await assert.rejects(over.delivered, { code: 'too_large', outcome: 'not_sent' });
  await assert.rejects(chat.request('Roll', 'ééééx'), { code: 'too_large', outcome: 'not_sent' });
  assert.deepEqual(await stage.heard(), ['msg 1 Say "éééé"']);
});

test('a type name that would break the frame throws', async (t) => {
  const chat = await new Stage(t).join();
  for (const type of ['', 'A B', 'A\nbye', undefined]) assert.throws(() => chat.send(type, {}), TypeError);
});

test("a codec of the user's own is named in hello, and its bodies are counted", async (t) => {
  const codec = {
    name: 'shout',
    encode: ({ text }) => text.toUpperCase(),
    decode: (body, type, reply) => `${Buffer.from(body)} ${type} ${reply}`,
  };
  const stage = new Stage(t);
  const joining = stage.dial({ codec });
  assert.equal((await stage.welcome()).codec, 'shout');
  const reply = (await joining).request('Ask', { text: 'hi' });
  assert.deepEqual(await stage.heard(), ['#2 req 1 Ask', 'HI']);
  stage.socket.receive(Buffer.from('ack 1\n#2 res 1 1\nho'));
  assert.equal(await reply, 'ho Ask true');
});

test('a request is answered, acknowledged or rejected', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join();
  const ends = Promise.allSettled(['Roll', 'Roll', 'Cursor', 'Roll'].map((type) => chat.request(type)));
  assert.deepEqual(await stage.heard(), ['req 1 Roll {}', 'req 2 Roll {}', 'req 3:1 Cursor {}', 'req 3 Roll {}']);
  await stage.say('res 1 1 {"n":4}', 'ok 2 2', 'err 3 3:1 "not now"', 'res 4 3 {', 'ok 5 99');
  assert.deepEqual(
    (await ends).map(({ value, reason }) => (reason ? `${reason.outcome}: ${reason.message}` : value)),
    [{ n: 4 }, undefined, 'rejected: not now', 'unknown: The reply cannot be decoded'],
  );
});

test('each request times out at its own time, and a late reply is ignored', async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join({ requestTimeoutMs: 500 });
  const ends = [];
  for (const options of [undefined, { timeoutMs: 50 }, { timeoutMs: Infinity }]) {
    chat.request('Roll', {}, options).catch(({ outcome }) => ends.push([outcome, stage.nowMs]));
  }
  await stage.advance(1000);
  await stage.say('res 1 1 4');
  assert.deepEqual(ends, [
    ['timed_out', 50],
    ['timed_out', 500],
  ]);
  assert.equal(chat.state, 'connected');
});

test("every one of the server's requests gets a reply", async (t) => {
  const stage = new Stage(t);
  const chat = await stage.join({}, { maxMessageBytes: 60 });
  chat.answer('Value', async ({ n }) => n + 1);
  chat.answer('Nothing', () => {});
  chat.answer('Null', () => null);
  chat.answer('Throws', () => assert.fail('no'));
  chat.answer('Long', () => 'x'.repeat(60));
  chat.answer('Gone', () => 1)();
  for (const [request, reply] of [
    ['1 Value {"n":1}', 'res 1 1 2'],
    ['2 Nothing {}', 'ok 2 2'],
    ['7:1 Throws {}', 'err 3 7:1 "no"'],
    ['3 Long {}', 'err 4 3 "The message has 62 bytes, and the limit is 60"'],
    ['4 Gone {}', 'err 5 4 "The client does not answer Gone"'],
    ['5 Value {', 'err 6 5 "The client cannot decode Value"'],
    ['6 Null {}', 'ok 7 6'],
  ]) {
    await stage.say(`req ${request}`);
    assert.equal((await stage.heard()).at(-1), reply);
  }
});
