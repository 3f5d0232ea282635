// The scripts' application: it uses the client's public API alone, and notes what it sees.
import { revealedStream } from '../../../main/js/src/statewire.js';

const PLAIN = {
  name: 'plain',
  encode: ({ text }) => new TextEncoder().encode(text),
  decode: (body) => ({ text: new TextDecoder().decode(body) }),
};

/** A value as the scripts spell it: what a JSON number does not hold is a string. */
function spelt(value) {
  const spell = (_, part) => {
    if (Object.is(part, -0)) return '-0';
    return typeof part === 'bigint' || (typeof part === 'number' && !Number.isFinite(part)) ? String(part) : part;
  };
  return JSON.parse(JSON.stringify(value, spell));
}

export class Application {
  /** What it has seen, and no step has yet asked for. */
  events = [];
  despawned = new Set();
  #token = 'ann';
  #client;
  #abort;
  #stage;
  #script;

  constructor(stage, script) {
    this.#stage = stage;
    this.#script = script;
  }

  /** Does an `app` step. */
  act({ app, type, json, token = this.#token, anyRoom }) {
    this.#token = token;
    if (app === 'connect') this.#connect(anyRoom ? '' : '/r');
    else if (app === 'reload') this.#reload();
    else if (app === 'send') this.#send(type, json);
    else if (app === 'request') this.#request(type, json);
    else if (app === 'check') this.#client.world.check().then((found) => this.#see('checked', { same: !found }));
    else if (app === 'close') this.close();
    else if (app !== 'token') throw new Error(`There is no step ${app}`);
  }

  close() {
    if (this.#client) this.#client.close();
    else this.#abort.abort();
  }

  get world() {
    return spelt(Object.fromEntries([...this.#client.world.entities].map(({ id, components }) => [id, components])));
  }

  get tick() {
    return this.#client.world.tick;
  }

  async draw({ draws, below, stream, commitment }) {
    const { world } = this.#client;
    const source = stream ? world.random(stream) : await revealedStream(world.get(commitment).components.Commitment);
    const drawn = [];
    while (drawn.length < draws.length) drawn.push(await source.nextInt(below));
    return drawn;
  }

  #see(sees, fields) {
    this.events.push(spelt({ sees, ...fields }));
  }

  #connect(room, returnTo) {
    const { endpoint, codec } = this.#script;
    this.#abort = new AbortController();
    const options = {
      version: 1,
      token: () => this.#token,
      codec: codec === 'plain' ? PLAIN : codec,
      requestTimeoutMs: 600_000,
      returnTo,
      signal: this.#abort.signal,
      onState: (state, why) => {
        if (state === 'connected' && this.#client) this.#connected();
        if (state === 'reconnecting' || state === 'closed') this.#see(state, { code: why.code, reason: why.message });
      },
    };
    // A failure to connect is seen as the state `closed`.
    this.#stage.dial(options, `ws://server.test/ws/${endpoint}${room}`).then(
      (client) => this.#listen(client),
      () => {},
    );
  }

  #reload() {
    const { seatKey } = this.#client;
    this.close();
    this.events.length = 0;
    this.#client = undefined;
    this.#connect('/r', seatKey);
  }

  #connected() {
    this.#see('connected', { id: this.#client.id, joined: this.#client.room });
  }

  #listen(client) {
    this.#client = client;
    this.#connected();
    for (const type of ['Say', 'Note', 'Cursor']) {
      client.on(type, ({ text }) => this.#see('message', { type, json: { text } }));
    }
    client.on('Count', (json) => this.#see('message', { type: 'Count', json }));
    client.answer('Twice', (json) => {
      this.#see('asked', { json });
      if (json.number < 0) throw new Error('negative');
      return 2 * json.number || undefined;
    });
    client.world.onDespawn(({ id }) => this.despawned.add(id));
    client.onUndecodable(({ type }) => this.#see('undecodable', { type }));
    client.onResume(() => this.#see('resumed'));
    client.onSessionLost(({ code }) => this.#see('lost', { code }));
    client.onRewind((tick) => this.#see('rewound', { tick }));
    client.onRelease(({ version, body }) => this.#see('release', { version, body: new TextDecoder().decode(body) }));
  }

  #send(type, json) {
    const { delivered } = this.#client.send(type, json);
    if (type === 'Cursor') return;
    delivered.then(
      () => this.#see('delivered', { json }),
      ({ outcome }) => this.#see(outcome, { json }),
    );
  }

  #request(type, json) {
    this.#client.request(type, json).then(
      (answer) => this.#see(answer === undefined ? 'acknowledged' : 'answered', { json, answer }),
      ({ outcome, message }) => this.#see(outcome, { json, reason: message }),
    );
  }
}
