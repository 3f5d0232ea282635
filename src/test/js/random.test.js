import assert from 'node:assert/strict';
import { createHash, createHmac } from 'node:crypto';
import { test } from 'node:test';
import { revealedStream, WyRand } from '../../main/js/src/statewire.js';

const SEED = Buffer.alloc(32, 7);
const COMMITMENT = { hash: createHash('sha256').update(SEED).digest('hex'), seed: SEED.toString('hex') };

test('WyRand gives the outputs of the wyrand crate', () => {
  for (const [state, ...outputs] of [
    [0, 0x9a45cd888d59f0d6n, 0x01445b6a189663f5n],
    [12345, 0xb699757c9eced02dn, 0xfb4802058acc1d22n],
    [-1n, 0x10ba1525e333549en, 0x205fb8bd591710a9n],
  ]) {
    const random = new WyRand(state);
    for (const output of outputs) assert.equal(random.nextLong(), BigInt.asIntN(64, output));
  }
});

test('a bound is a whole number from 1 to 2^31 - 1', () => {
  for (const bound of [0, 1.5, 2 ** 31, NaN]) assert.throws(() => new WyRand(0).nextInt(bound), RangeError);
});

test('a revealed stream draws in the order of the calls', async () => {
  const stream = await revealedStream(COMMITMENT);
  const [, third] = await Promise.all([stream.shuffle([1, 2, 3]), stream.nextLong()]);
  const index = Buffer.from([0, 0, 0, 0, 0, 0, 0, 2]);
  assert.equal(third, createHmac('sha256', SEED).update(index).digest().readBigInt64BE());
});

test('a seed that is missing, or not the one promised, gives no stream', async () => {
  await assert.rejects(revealedStream({ ...COMMITMENT, seed: null }), { code: 'not_revealed' });
  await assert.rejects(revealedStream({ ...COMMITMENT, seed: '08'.repeat(32) }), { code: 'wrong_seed' });
});
