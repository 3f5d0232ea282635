import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fromWtf8 } from '../../main/js/src/connection/utf8.js';

const bytes = (hex) => Uint8Array.from(Buffer.from(hex.replaceAll(' ', ''), 'hex'));

test('half of a surrogate pair is read wherever it stands, and whole text as it is', () => {
  assert.equal(fromWtf8(bytes('eda0bd 61 edb880 eda0bd')), '\ud83da\ude00\ud83d');
  assert.equal(fromWtf8(bytes('efbbbf f09f9880 ed959c eda0bd efbbbf')), '\ufeff😀한\ud83d\ufeff');
  assert.equal(fromWtf8(bytes('')), '');
});

test('bytes that are no text are still refused', () => {
  assert.throws(() => fromWtf8(bytes('61 eda0')), TypeError);
  assert.throws(() => fromWtf8(bytes('ff eda0bd')), TypeError);
});
