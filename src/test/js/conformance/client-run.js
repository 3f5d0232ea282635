// Plays one script to the client, as the network and the server.
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { settle, Stage } from '../stage.js';
import { Application } from './application.js';
import { Frames, joined, split } from './frames.js';

const FRAME_MS = 200;
const DIAL_MS = 15_000;
const QUIET_MS = 1000;
/** A client may tell of these as soon as it knows, or when the server has had its say. */
const MAY_BE_EARLY = ['closed', 'checked'];

export class ClientRun {
  #frames = new Frames();
  /** What the client has written and no step has yet asked for, but its pings and acknowledgements. */
  #written = [];
  /** By channel, the latest acknowledgement on this link. */
  #acks = new Map();
  #dials = [];
  #offline = false;
  #socket;
  #stage;
  #app;
  #steps;

  constructor(t, script) {
    this.#steps = script.steps;
    this.#stage = new Stage(t);
    this.#stage.onSocket = (socket) => (this.#offline ? queueMicrotask(() => socket.cut()) : this.#dials.push(socket));
    this.#app = new Application(this.#stage, script);
  }

  async play() {
    for (const step of this.#steps) {
      try {
        await this.#do(step);
        await this.#advance(0);
      } catch (cause) {
        throw new Error(`At ${JSON.stringify(step).slice(0, 200)}: ${cause.message}`, { cause });
      }
    }
    await this.#advance(QUIET_MS);
    assert.deepEqual([...this.#written, ...this.#app.events, ...this.#dials.map(({ url }) => url)], []);
    this.#app.close();
  }

  /** The client's events take up to two turns. */
  async #advance(ms, until) {
    await this.#stage.advance(ms, until);
    await settle();
  }

  async #do(step) {
    if (step.client) return this.#expectFrame(step);
    if (step.sees) return this.#expectEvent(step);
    if (step.dial) return this.#expectDial(step.dial);
    if (step.world) return this.#expectWorld(step);
    if (step.draws) return assert.deepEqual(await this.#app.draw(step), step.draws);
    const unasked = this.#app.events.filter(({ sees }) => !MAY_BE_EARLY.includes(sees));
    assert.deepEqual([...this.#written, ...unasked], [], 'the client has done more than the script says');
    if (step.app) return this.#app.act(step);
    if (step.message) return this.#socket.receive(joined(step));
    if (step.cut) return this.#socket.cut();
    if (step.offline) return this.#stayOffline(step.offline);
    this.#socket.receive(this.#frames.write(step));
    if (step.server === 'bye') this.#socket.cut();
  }

  async #stayOffline(ms) {
    this.#offline = true;
    await this.#advance(ms);
    this.#offline = false;
  }

  async #expectDial(path) {
    await this.#advance(DIAL_MS, () => this.#dials.length > 0);
    const socket = this.#dials.shift();
    assert.equal(socket?.url, `ws://server.test${path}`);
    this.#socket = socket;
    this.#acks.clear();
    socket.send = (message) => split(message).forEach((frame) => this.#take(frame, socket));
    socket.open();
  }

  #take(frame, socket) {
    const [kind, id] = frame.line.split(' ');
    if (kind === 'ping') queueMicrotask(() => socket.receive(`pong ${id}`));
    else if (kind === 'ack') this.#acks.set(id.replace(/\d+$/, ''), frame.line);
    else this.#written.push(frame);
  }

  async #expectFrame(step) {
    if (step.client.startsWith('ack ')) {
      const acknowledged = () => [...this.#acks.values()].includes(step.client);
      await this.#advance(FRAME_MS, acknowledged);
      return assert.ok(acknowledged(), `the client has said ${[...this.#acks.values()]}`);
    }
    await this.#advance(step.withinMs ?? FRAME_MS, () => this.#written.length > 0);
    const frame = this.#written.shift();
    assert.ok(frame ? this.#frames.matches(step, frame) : step.optional, `the client wrote ${JSON.stringify(frame)}`);
  }

  #expectEvent({ optional, ...wanted }) {
    const { events } = this.#app;
    const event = events
      .filter(({ sees }) => sees === wanted.sees)
      .slice(0, wanted.sees === 'message' ? 1 : undefined)
      .find((seen) => isDeepStrictEqual(seen, { ...seen, ...wanted }));
    if (event) events.splice(events.indexOf(event), 1);
    else assert.ok(optional, `the application saw ${JSON.stringify(events)}`);
  }

  #expectWorld({ world, tick, despawned }) {
    assert.deepEqual(this.#app.world, world);
    if (tick !== undefined) assert.equal(this.#app.tick, tick);
    if (despawned) assert.deepEqual(this.#app.despawned, new Set(despawned));
  }
}
