// Random streams that draw what the server's draw. Each way of drawing is a generator that yields for the next
// 64 bits, so that it serves both a stream that has them at once and one that must wait for WebCrypto.
/** @import * as Api from '../types/statewire.js' */
import { StatewireError } from './error.js';
import { identify, seeThroughProxies } from './proxies.js';

/**
 * @template T
 * @typedef {Generator<void, T, bigint>} Draw
 */

const INCREMENT = 0x2d358dccaa6c78a5n;
const MIX = 0x8bb84b93962eacc9n;
const MAX_BOUND = 2 ** 31 - 1;
const SEED = /^[\da-f]{64}$/i;

/** @returns {Draw<bigint>} */
function* long() {
  return BigInt.asIntN(64, yield);
}

/** @returns {Draw<number>} */
function* double() {
  return Number((yield) >> 11n) / 2 ** 53;
}

/**
 * @param {number} bound
 * @returns {Draw<number>}
 */
function* below(bound) {
  if (!Number.isInteger(bound) || bound < 1 || bound > MAX_BOUND) throw new RangeError(`${bound} is not a bound`);
  for (;;) {
    const product = BigInt.asUintN(32, yield) * BigInt(bound);
    if (BigInt.asUintN(32, product) >= 2 ** 32 % bound) return Number(product >> 32n);
  }
}

/**
 * @template T
 * @param {T[]} items
 * @returns {Draw<T[]>}
 */
function* shuffled(items) {
  for (let i = items.length - 1; i > 0; i--) {
    const other = yield* below(i + 1);
    [items[i], items[other]] = [items[other], items[i]];
  }
  return items;
}

/** @implements {Api.WyRand} */
export class WyRand {
  #state;

  /** @param {number | bigint} state */
  constructor(state) {
    identify(this);
    this.#state = BigInt.asUintN(64, BigInt(state));
  }

  get state() {
    return BigInt.asIntN(64, this.#state);
  }

  /**
   * @template T
   * @param {Draw<T>} draw
   */
  #run(draw) {
    let step = draw.next();
    while (!step.done) {
      this.#state = BigInt.asUintN(64, this.#state + INCREMENT);
      const product = this.#state * (this.#state ^ MIX);
      step = draw.next((product >> 64n) ^ BigInt.asUintN(64, product));
    }
    return step.value;
  }

  nextLong() {
    return this.#run(long());
  }

  /** @param {number} bound */
  nextInt(bound) {
    return this.#run(below(bound));
  }

  nextDouble() {
    return this.#run(double());
  }

  /** @type {Api.WyRand['shuffle']} */
  shuffle(items) {
    return this.#run(shuffled(items));
  }
}

seeThroughProxies(WyRand);

/**
 * @param {{ hash: string, seed?: string | null }} commitment
 * @returns {Promise<Api.RevealedStream>}
 */
export async function revealedStream({ hash, seed }) {
  if (!seed) throw new StatewireError({ code: 'not_revealed', message: 'The seed has not been revealed' });
  const bytes = Uint8Array.from(seed.match(/../g) ?? [], (pair) => parseInt(pair, 16));
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes));
  if (!SEED.test(seed) || hex(digest) !== hash.toLowerCase()) {
    throw new StatewireError({ code: 'wrong_seed', message: 'The seed is not the one that was committed to' });
  }
  const key = await crypto.subtle.importKey('raw', bytes, { name: 'HMAC', hash: 'SHA-256' }, false, ['sign']);
  let drawn = 0n;
  /** @type {Promise<unknown>} Draws take turns, so those that are not awaited one by one still come in order. */
  let turn = Promise.resolve();

  /** @type {<T>(draw: Draw<T>) => Promise<T>} */
  const run = (draw) => {
    const result = turn.then(async () => {
      let step = draw.next();
      while (!step.done) {
        const index = new DataView(new ArrayBuffer(8));
        index.setBigUint64(0, drawn++);
        step = draw.next(new DataView(await crypto.subtle.sign('HMAC', key, index)).getBigUint64(0));
      }
      return step.value;
    });
    turn = result.catch(() => {});
    return result;
  };
  return {
    nextLong: () => run(long()),
    nextInt: (bound) => run(below(bound)),
    nextDouble: () => run(double()),
    shuffle: (items) => run(shuffled(items)),
  };
}

/** @param {Uint8Array} bytes */
function hex(bytes) {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}
