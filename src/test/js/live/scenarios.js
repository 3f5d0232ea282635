// What the client must do against the Java ProbeRoom, in Node and in a browser alike. Each scenario returns what
// it saw, for the test to compare with `expected`.
import { connect, connectRaw } from '../../../main/js/src/statewire.js';

const MIB = 1 << 20;

const SAMPLE = {
  longs: [-(2n ** 63n), 2n ** 63n - 1n, 2n ** 53n + 1n, 2 ** 53 - 1, -1],
  huge: [2n ** 71n, -(2n ** 71n), -(2n ** 64n) - 1n],
  text: 'é😀\n"'.repeat(3000),
  fraction: 0.1 + 0.2,
  scores: { ann: 1 },
  shape: { type: 'Circle', radius: 1.5 },
  note: null,
};

const next = (client, type) => new Promise((resolve) => client.on(type, resolve));
const failure = (promise) => promise.catch(({ code, outcome }) => `${code} ${outcome}`);

function enter({ origin, WebSocket, codec }, options) {
  const url = `${origin}/ws/probe-${codec}/${crypto.randomUUID()}`;
  return connect(url, {
    WebSocket,
    codec,
    connectMessage: { name: 'Ann' },
    reconnect: { minMs: 10, maxMs: 50 },
    ...options,
  });
}

/** A scenario in a room of its own. */
function inRoom(expected, play) {
  return {
    expected,
    async run(setting) {
      const client = await enter(setting);
      try {
        return await play(client, setting);
      } finally {
        await client.close();
      }
    },
  };
}

/** A Blob whose body, as this client encodes it, has so many bytes. */
function blob(codec, bytes) {
  return codec === 'json' ? { text: 'x'.repeat(bytes - 11) } : { bytes: new Uint8Array(bytes - 12) };
}

export const scenarios = {
  'the greeting that comes with the welcome is heard': inRoom({ name: 'Ann' }, (client) => next(client, 'Greeting')),

  '64-bit numbers, text and nested types survive': inRoom(SAMPLE, (client) =>
    client.request('Echo', { sample: SAMPLE }),
  ),

  '65,537 bytes and 1 MiB go up, and one byte more fails here': inRoom(
    ['delivered', 'delivered', 'not_sent'],
    async (client, { codec }) => {
      const sent = [65_537, MIB, MIB + 1].map((bytes) => client.send('Blob', blob(codec, bytes)));
      await Promise.allSettled(sent.map(({ delivered }) => delivered));
      return sent.map(({ status }) => status);
    },
  ),

  '65,537 bytes and 1 MiB come down, and one byte more fails there': inRoom(
    { accepted: [true, true, false], arrivedKib: [64, 1024] },
    async (client) => {
      const [accepted, lengths] = [[], []];
      client.on('Blob', ({ text, bytes }) => lengths.push((text ?? bytes).length));
      for (const bytes of [65_537, MIB, MIB + 1]) accepted.push(await client.request('Fetch', { bytes }));
      return { accepted, arrivedKib: lengths.map((length) => Math.ceil(length / 1024)) };
    },
  ),

  'requests go both ways': inRoom([undefined, 'rejected rejected', 'answered 42', 'rejected even'], async (client) => {
    client.answer('Twice', ({ number }) => (number % 2 ? 2 * number : Promise.reject(new Error('even'))));
    const ends = [
      await client.request('Check', { pass: true }),
      await failure(client.request('Check', { pass: false })),
    ];
    for (const number of [21, 2]) {
      client.send('AskMe', { number });
      ends.push((await next(client, 'Told')).outcome);
    }
    return ends;
  }),

  'an unreliable message goes both ways': inRoom({ x: 7 }, (client) => {
    client.send('Move', { x: 7 });
    return next(client, 'Move');
  }),

  'twenty cuts lose, repeat and reorder nothing': inRoom(
    { resumes: 20, received: 10_000, inOrder: true },
    async (client, { origin }) => {
      const numbers = [];
      client.on('Count', ({ number }) => numbers.push(number));
      let [sent, resumes] = [0, 0];
      client.onResume(() => resumes++);
      for (let round = 0; round < 20; round++) {
        const resumed = new Promise((resolve) => client.onResume(resolve));
        const cut = fetch(`${origin}/cut`);
        for (let n = 0; n < 500; n++) client.send('Count', { number: sent++ });
        await Promise.all([cut, resumed]);
      }
      await client.request('Check', { pass: true });
      return { resumes, received: numbers.length, inOrder: numbers.every((number, index) => number === index) };
    },
  ),

  'a kick is final, and says why': inRoom(['closed', { code: 'kicked', message: 'as asked' }], (client) => {
    client.send('KickMe');
    return new Promise((resolve) => client.onState((...change) => resolve(change)));
  }),

  'closing delivers what was queued': inRoom('delivered', async (client) => {
    const last = client.send('Count', { number: 1 });
    await client.close();
    return last.status;
  }),

  'a closed client connects again, after a close and after a kick': inRoom(
    { greetings: 3, sameIdentity: true },
    async (client) => {
      const { id } = client;
      let greetings = 0;
      client.on('Greeting', () => greetings++);
      await next(client, 'Greeting');
      client.close();
      await Promise.all([client.connect(), next(client, 'Greeting')]);
      client.send('KickMe');
      await new Promise((resolve) => client.onState(resolve));
      await Promise.all([client.connect(), next(client, 'Greeting')]);
      return { greetings, sameIdentity: client.id === id };
    },
  ),

  'a polled client gets a flood that is many times its buffer, once and in order': {
    expected: { received: 5000, inOrder: true, bounded: true, lost: 0 },
    async run(setting) {
      const client = await enter(setting, { polled: true, bufferBytes: 50_000 });
      const numbers = [];
      let [most, lost] = [0, 0];
      client.on('Count', ({ number }) => numbers.push(number));
      client.onSessionLost(() => lost++);
      for (let number = 0; number < 5000; number++) {
        const delivery = client.send('Count', { number });
        if (number % 500 === 499) await delivery.delivered;
      }
      while (numbers.length < 5000 && lost === 0) {
        most = Math.max(most, client.poll());
        await new Promise((resolve) => setTimeout(resolve, 16));
      }
      await client.close();
      const inOrder = numbers.every((number, index) => number === index);
      return { received: numbers.length, inOrder, bounded: most < 500, lost };
    },
  },

  'the server answers the pings that time the round trip': inRoom(true, async (client) => {
    const { roundTripMs: ofHandshake } = client.stats();
    while (client.stats().roundTripMs === ofHandshake) await client.request('Check', { pass: true });
    return client.stats().roundTripMs < 2000;
  }),

  'another version is refused': {
    expected: 'version undefined',
    run: (setting) => failure(enter(setting, { version: 99 })),
  },

  'raw mode talks to a foreign server, and reconnects': {
    expected: ['gibberish', { type: 'Tick', at: 2n ** 60n }, 'gibberish'],
    async run({ origin, WebSocket, codec }) {
      const raw = await connectRaw(`${origin}/foreign`, { WebSocket, codec, reconnect: { minMs: 10 } });
      const undecodable = () => new Promise((resolve) => raw.onUndecodable(({ data }) => resolve(data)));
      const seen = [await undecodable()];
      raw.send('Tick', { at: 2n ** 60n });
      seen.push(await next(raw, 'Tick'));
      seen.push((await Promise.all([undecodable(), fetch(`${origin}/cut`)]))[0]);
      await raw.close();
      return seen;
    },
  },
};

/** In a hidden page whose timers are late: outlasts the idle limit, moves more than any buffer holds, and resumes. */
export async function inBackground(setting, wait) {
  const states = [];
  const client = await enter(setting, { onState: (state) => states.push(state) });
  await wait();
  for (let n = 0; n < 12; n++) if (!(await client.request('Fetch', { bytes: MIB }))) states.push('refused');
  const sent = Array.from({ length: 100 }, () => client.send('Blob', blob(setting.codec, 65_537)));
  await Promise.all(sent.map(({ delivered }) => delivered));
  await Promise.all([new Promise((resolve) => client.onResume(resolve)), fetch('/cut')]);
  await client.close();
  return states;
}
