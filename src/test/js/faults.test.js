// Seeded schedules of cuts, stalls and half-open links. SEED=n replays one.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { settle, Stage, WELCOME } from './stage.js';

const SEEDS = process.env.SEED ? [Number(process.env.SEED)] : Array.from({ length: 1000 }, (_, seed) => seed);
const STEPS = 80;

/** The server's side of one session on channel 2. Its frames wait in `down` until the schedule moves them. */
class ModelServer {
  /** What the room has been handed. */
  seen = [];
  #sent = [];
  #socket;

  send(kind, rest) {
    this.#sent.push(`${kind} ${this.#sent.length + 1} ${rest}`);
    this.#socket?.down.push(this.#sent.at(-1));
  }

  read(socket, line) {
    const [kind, id, subject, body] = line.split(' ');
    if (kind === 'hello') {
      this.#socket = socket;
      const welcome = { ...WELCOME, received: { 2: this.seen.length }, idleMs: 3000, resumeMs: 1e9 };
      socket.down.push(`welcome ${JSON.stringify(welcome)}`);
      socket.down.push(...this.#sent.slice(JSON.parse(id).resume?.received[2] ?? 0));
    } else if (kind === 'ping') {
      socket.down.push('pong 0');
    } else if (kind !== 'ack' && socket === this.#socket) {
      assert.equal(Number(id), this.seen.length + 1, 'no number is skipped or repeated');
      this.seen.push({ kind, value: Number(body) });
      socket.down.push(`ack ${id}`);
      if (subject === 'Double') this.send('res', `${id} ${2 * body}`);
    }
  }
}

function generator(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
}

async function play(stage, random) {
  const server = new ModelServer();
  const asked = { msg: [], req: [], res: [], Said: [] };
  const got = { Said: [], Confirm: [], doubled: [] };
  const deliveries = [];
  stage.onSocket = (socket) => (socket.down = []);
  const joining = stage.dial({ requestTimeoutMs: Infinity, connectTimeoutMs: Infinity });
  let chat;
  joining.then((client) => {
    chat = client;
    chat.on('Said', (n) => got.Said.push(n));
    chat.answer('Confirm', (n) => (got.Confirm.push(n), n));
  });
  await settle();

  const some = (queue, share) => queue.splice(0, Math.ceil(queue.length * share));
  const carry = (upShare, downShare) => {
    const { socket } = stage;
    if (socket.readyState === 0) socket.open();
    if (socket.readyState !== 1 || socket.halfOpen) return;
    for (const data of some(socket.sent, upShare))
      for (const line of data.trim().split('\n')) server.read(socket, line);
    if (socket.down.length > 0) socket.receive(some(socket.down, downShare).join('\n'));
  };
  const actions = [
    (n) => chat && asked.msg.push(n) && deliveries.push(chat.send('Say', n)),
    (n) => chat && asked.req.push(n) && chat.request('Double', n).then((twice) => got.doubled.push(twice / 2)),
    (n) => asked.Said.push(n) && server.send('msg', `Said ${n}`),
    (n) => asked.res.push(n) && server.send('req', `Confirm ${n}`),
    ...Array(4).fill(() => carry(random(), random())),
    () => (stage.socket.bufferedAmount = random() < 0.3 ? 1 << 20 : 0),
    () => stage.advance(random() * 2000),
    () => (random() < 0.7 ? stage.socket.cut() : (stage.socket.halfOpen = true)),
  ];
  for (let step = 0; step < STEPS; step++) {
    const action = actions[Math.floor(random() * actions.length)];
    const result = action(step);
    if (action === actions.at(-2)) await result;
    else if (random() < 0.7) await settle();
  }

  await settle();
  const total = () => asked.msg.length + asked.req.length + asked.res.length;
  const isQuiet = () => chat?.state === 'connected' && !stage.socket.halfOpen && stage.socket.down.length === 0;
  for (let round = 0; round < 100 && !(isQuiet() && server.seen.length === total()); round++) {
    stage.socket.bufferedAmount = 0;
    carry(1, 1);
    await stage.advance(500);
  }

  for (const kind of ['msg', 'req', 'res']) {
    const seen = server.seen.filter((frame) => frame.kind === kind).map(({ value }) => value);
    assert.deepEqual(seen, asked[kind]);
  }
  assert.deepEqual(got, { Said: asked.Said, Confirm: asked.res, doubled: asked.req });
  assert.ok(deliveries.every(({ status }) => status === 'delivered'));
  const closing = chat.close();
  stage.socket.cut();
  await closing;
  await settle();
  assert.equal(stage.timers.size, 0);
}

test('under any schedule of faults, everything arrives once and in order', async (t) => {
  const stage = new Stage(t);
  const realRandom = Math.random;
  t.after(() => (Math.random = realRandom));
  for (const seed of SEEDS) {
    stage.nowMs = 0;
    Math.random = generator(seed);
    await play(stage, Math.random).catch((cause) => assert.fail(new Error(`Replay with SEED=${seed}`, { cause })));
  }
});
