// A clock and sockets that the test moves by hand, and a server that says what the test tells it to.
import { connect } from '../../main/js/src/statewire.js';

export const WELCOME = {
  id: 'ann',
  room: 'lobby',
  secret: 's3cret',
  epoch: 1,
  received: {},
  types: { Move: 0, Cursor: 3, Vital: 4 },
  channels: {
    0: { kind: 'unreliable', overflow: 'keep_latest' },
    2: { kind: 'ordered', overflow: 'refuse' },
    3: { kind: 'ordered', overflow: 'keep_latest' },
    4: { kind: 'ordered', overflow: 'close' },
  },
  maxMessageBytes: 1 << 20,
  resumeMs: 60_000,
  idleMs: 30_000,
};

export const SESSION_LOST = 'bye {"code":"expired","next":"rejoin"}';

/** Lets every promise callback run, and moves no clock. */
export const settle = () => new Promise(setImmediate);

export class Stage {
  nowMs = 0;
  timers = new Set();
  timersSet = 0;
  /** Timers fire only at multiples of this. */
  timerGrainMs = 1;
  sockets = [];
  onSocket = () => {};

  constructor(t) {
    const real = { setTimeout, clearTimeout };
    globalThis.setTimeout = (run, delayMs) => this.#setTimer(run, delayMs);
    globalThis.clearTimeout = (timer) => this.timers.delete(timer) || real.clearTimeout(timer);
    performance.now = () => this.nowMs;
    t.after(() => {
      Object.assign(globalThis, real);
      delete performance.now;
      delete globalThis.document;
    });
    const stage = this;
    this.WebSocket = class extends Socket {
      constructor(url, protocols) {
        super(url, protocols);
        stage.sockets.push(this);
        stage.onSocket(this);
      }
    };
  }

  #setTimer(run, delayMs) {
    const timer = { run, atMs: Math.ceil((this.nowMs + delayMs) / this.timerGrainMs) * this.timerGrainMs };
    this.timers.add(timer);
    this.timersSet++;
    return timer;
  }

  get socket() {
    return this.sockets.at(-1);
  }

  /** Makes this a background tab. */
  hide() {
    globalThis.document = { hidden: true };
    this.timerGrainMs = 60_000;
    for (const timer of this.timers) timer.atMs = Math.ceil(timer.atMs / 60_000) * 60_000;
  }

  async advance(ms, until = () => false) {
    const endMs = this.nowMs + ms;
    for (await settle(); !until(); await settle()) {
      const [next] = [...this.timers].sort((a, b) => a.atMs - b.atMs);
      this.nowMs = Math.min(next?.atMs ?? endMs, endMs);
      if (!next || next.atMs > endMs) return;
      this.timers.delete(next);
      next.run();
    }
  }

  async nextSocket() {
    await this.advance(30_000, () => this.socket?.readyState === 0);
    return this.socket;
  }

  /** Takes the client's next attempt, and returns its `hello`. */
  async greet() {
    (await this.nextSocket()).open();
    return JSON.parse(this.socket.sent.shift().slice('hello '.length));
  }

  async welcome(fields, ...frames) {
    const hello = await this.greet();
    await this.say(`welcome ${JSON.stringify({ ...WELCOME, ...fields })}`, ...frames);
    return hello;
  }

  dial(options, url = 'ws://server.test/ws/chat/lobby') {
    return connect(url, { WebSocket: this.WebSocket, ...options });
  }

  async join(options, welcome) {
    const joining = this.dial(options);
    await this.welcome(welcome);
    await settle();
    return joining;
  }

  async say(...frames) {
    this.socket.receive(frames.join('\n'));
    await settle();
  }

  /** The frames that the client has written since the last call. */
  async heard() {
    await settle();
    return this.socket.sent.splice(0).flatMap((data) => Buffer.from(data).toString().trimEnd().split('\n'));
  }
}

class Socket {
  readyState = 0;
  bufferedAmount = 0;
  sent = [];

  constructor(url, protocols) {
    Object.assign(this, { url, protocols });
  }

  send(data) {
    this.sent.push(data);
  }

  close() {
    this.readyState = 2;
  }

  open() {
    this.readyState = 1;
    this.onopen?.();
  }

  receive(data) {
    this.onmessage?.({ data: typeof data === 'string' ? data : new Uint8Array(data).buffer });
  }

  cut(code = 1006, reason = '') {
    this.readyState = 3;
    this.onclose?.({ code, reason });
  }
}

/** Subscribes, and returns the growing list of what `pick` makes of each event. */
export function record(subscribe, pick = (event) => event) {
  const events = [];
  subscribe((...args) => events.push(pick(...args)));
  return events;
}

export const messagesOf = (client, type) => record((listener) => client.on(type, listener));

export const statesOf = (client) =>
  record(client.onState.bind(client), (state, reason) => (reason ? `${state}: ${reason.code}` : state));
