// Writes `state` bodies for the tests, by the letter of the protocol and with none of the client's code.
import { Stage } from './stage.js';

const field = (name, kind) => ({ name, kind });

export const SCHEMA = [
  { name: 'Parent', fields: [field('entity', 'entity')] },
  { name: 'SharedStream', fields: [field('name', 'string'), field('state', 'long')] },
  { name: 'Prespawn', fields: [field('owner', 'string'), field('key', 'long')] },
  { name: 'Position', fields: [field('x', 'float'), field('floor', 'int')] },
];

export const WORLD = { id: 'w1', view: 'v1', self: 1, tickRate: 20, schema: SCHEMA };

class BitWriter {
  #low = 0;
  #high = 2 ** 32 - 1;
  #bytes = [];
  #contexts = new Map();

  #bit(bit, p) {
    const mid = this.#low + Math.floor(((this.#high - this.#low) * p) / 65536);
    if (bit) this.#low = mid + 1;
    else this.#high = mid;
    while (this.#low >>> 24 === this.#high >>> 24) {
      this.#bytes.push(this.#low >>> 24);
      this.#low = (this.#low * 256) % 2 ** 32;
      this.#high = (this.#high * 256 + 255) % 2 ** 32;
    }
  }

  flag(context, bit) {
    const { p, n } = this.#contexts.get(context) ?? { p: 32768, n: 0 };
    this.#bit(bit, p);
    const moved = p + Math.trunc(((bit ? 0 : 65536) - p) / (n + 2));
    this.#contexts.set(context, { p: Math.min(Math.max(moved, 32), 65504), n: Math.min(n + 1, 30) });
    return bit;
  }

  symbol(context, bits, value) {
    const digits = value.toString(2).padStart(bits, '0');
    [...digits].forEach((digit, at) => this.flag(`${context} ${digits.slice(0, at)}`, digit === '1'));
  }

  number(context, value, exponent = 0) {
    const digits = value ? value.toString(2) : '';
    this.symbol(context, 7, (digits.length + exponent) % 128);
    for (const digit of digits.slice(1)) this.#bit(digit === '1', 32768);
  }

  finish() {
    return Buffer.from([...this.#bytes, (this.#low >>> 24) + 1]);
  }
}

function writeField(out, context, kind, old, value) {
  if (!out.flag(`${context} changed`, old !== value)) return;
  if (kind === 'string') {
    const bytes = Buffer.from(value);
    out.flag(`${context} null`, false);
    for (const part of ['prefix', 'suffix']) out.number(`${context} ${part}`, 0);
    out.number(`${context} middle`, bytes.length);
    return bytes.forEach((byte) => out.symbol('bytes', 8, byte));
  }
  const wire = (number = 0) => BigInt(kind === 'float' ? new Int32Array(Float32Array.of(number).buffer)[0] : number);
  const difference = BigInt.asIntN(kind === 'float' ? 32 : 64, wire(value) - wire(old));
  const size = out.flag(`${context} negative`, difference < 0) ? -difference : difference;
  out.number(`${context} length`, size, kind === 'float' ? Number((wire(old) >> 23n) & 255n) : 0);
}

/** The changes from one world to another. Each is an object of components by name, by entity id. */
export function changes(before, after, schema = SCHEMA) {
  const out = new BitWriter();
  const lastAdded = {};
  const ids = Object.keys({ ...before, ...after }).filter((id) => before[id] !== after[id]);
  out.number('count', ids.length);
  ids.forEach((id, at) => {
    out.number('gap', id - (ids[at - 1] ?? 0) - 1);
    if (before[id] && out.flag('gone', !after[id])) return;
    for (const { name: type, fields } of schema) {
      const [had, has] = [before[id]?.[type], after[id][type]];
      if (!out.flag(`${type} touched ${Boolean(had)}`, had !== has)) continue;
      if (had && out.flag(`${type} removed`, !has)) continue;
      const old = had ?? lastAdded[type] ?? {};
      for (const { name, kind } of fields) writeField(out, `${type}.${name}`, kind, old[name], has[name]);
      if (!had) lastAdded[type] = has;
    }
  });
  return out.finish();
}

export const counted = (words, body) => Buffer.concat([Buffer.from(`#${body.length} ${words}\n`), body]);

/** The server's side of one view: it remembers what it has sent, and sends the difference. */
export class Publisher {
  version = 0;
  shown = {};

  constructor(stage) {
    this.stage = stage;
  }

  /** The frame that shows this world. A version and a tick are the same number here, unless a tick is given. */
  frame(world, { whole = false, tick = this.version + 1, input = '', schema } = {}) {
    const base = whole ? 0 : this.version;
    const body = changes(base ? this.shown : {}, world, schema);
    this.shown = world;
    return counted(`state ${++this.version} ${base} ${tick} ${input}`.trimEnd(), body);
  }

  show(world, options) {
    this.stage.socket.receive(this.frame(world, options));
  }
}

/** Joins a world, and shows it its first state. */
export async function enter(t, first) {
  const stage = new Stage(t);
  const client = await stage.join({}, { world: WORLD });
  const server = new Publisher(stage);
  server.show(first);
  return { stage, client, server, world: client.world };
}
