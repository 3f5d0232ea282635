import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readCbor } from '../../main/js/src/connection/cbor-reader.js';
import { writeCbor } from '../../main/js/src/connection/cbor-writer.js';
import { FrameWriter, readFrames } from '../../main/js/src/connection/frames.js';
import { parseJson, writeJson } from '../../main/js/src/connection/json.js';

const bytes = (hex) => new Uint8Array(Buffer.from(hex, 'hex'));

const VALUES = [
  ...[0, 23, 24, 255, 256, 65_535, 65_536, 2 ** 32 - 1, 2 ** 32, 2 ** 53 - 1].flatMap((n) => [n, -n || -1]),
  ...[2n ** 53n, 2n ** 63n - 1n, 2n ** 63n, 2n ** 64n, 2n ** 71n].flatMap((n) => [n, -n]),
  ...[0.1234567890123456, 1.5e300, true, false, null, '', '\ufeffé😀\n', 'x'.repeat(70_000)],
  { text: ': 12345678901234567890 "\\', '12345678901234567890': [2n ** 60n, { deep: [] }] },
  JSON.parse('{"__proto__":{"polluted":true}}'),
];

for (const [name, write, read] of [
  ['JSON', writeJson, parseJson],
  ['CBOR', writeCbor, readCbor],
]) {
  test(`${name} gives back every value exactly`, () => {
    for (const value of [...VALUES, VALUES]) assert.deepEqual(read(write(value)), value);
  });

  test(`${name} writes a whole number as an integer`, () => {
    assert.deepEqual(read(write([-0, 1e18])), [0, 10n ** 18n]);
  });

  test(`${name} writes maps, sets, typed arrays and dates as Java expects them`, () => {
    const value = {
      map: new Map([[1, 2n]]),
      set: new Set([3]),
      ints: Int32Array.of(4),
      at: new Date(0),
      no: undefined,
    };
    assert.deepEqual(read(write(value)), { map: { 1: 2 }, set: [3], ints: [4], at: '1970-01-01T00:00:00.000Z' });
  });
}

test('JSON writes big integers bare, bytes as base64 and NaN as a string', () => {
  assert.equal(writeJson([-(2n ** 63n), Buffer.from('hi'), NaN]), '[-9223372036854775808,"aGk=","NaN"]');
});

test('JSON keeps a long fraction a number, and refuses what is not JSON', () => {
  assert.deepEqual(parseJson('[12345678901234567.5,1234567890123456e2]'), [12345678901234568, 1234567890123456e2]);
  assert.throws(() => parseJson('[012345678901234567890]'), SyntaxError);
});

test('JSON reads a megabyte of escapes beside a big integer', () => {
  const value = ['"'.repeat(1 << 19), 2n ** 62n];
  assert.deepEqual(parseJson(writeJson(value)), value);
});

test('CBOR reads indefinite lengths, short floats and tags', () => {
  assert.deepEqual(readCbor(bytes('bf61619f0102ff61627f61786179ffff')), { a: [1, 2], b: 'xy' });
  assert.deepEqual(readCbor(bytes('5f41014102ff')), bytes('0102'));
  assert.deepEqual(readCbor(bytes('84f93e00f90001f9fc00fa3fc00000')), [1.5, 2 ** -24, -Infinity, 1.5]);
  assert.deepEqual(readCbor(bytes('82c48221196ab3d9d9f701')), [273.15, 1]);
});

test('CBOR refuses what is cut short, too long or ill-formed', () => {
  for (const hex of ['', '19ff', '6261', '9f01', 'bf61', '9b7fffffffffffffff', '0101', 'ff', '1c', '7f4161ff']) {
    assert.throws(() => readCbor(bytes(hex)), SyntaxError, hex);
  }
});

test('counted and plain frames share a message, whatever the bodies hold', () => {
  const sent = [];
  const writer = new FrameWriter((data) => sent.push(data));
  writer.write('ack 1');
  writer.write('msg 1 Blob', bytes('0a230a'), 3);
  writer.write('msg 2 Blob', bytes(''), 0);
  writer.write('err 3 1', '"é no"', 7);
  writer.flush();

  assert.equal(Buffer.from(sent[0]).toString(), 'ack 1\n#3 msg 1 Blob\n\n#\n#0 msg 2 Blob\nerr 3 1 "é no"\n');
  assert.deepEqual(
    readFrames(sent[0]).map((frame) => [frame.kind, frame.id().number, frame.word(), frame.body()]),
    [
      ['ack', 1, '', ''],
      ['msg', 1, 'Blob', bytes('0a230a')],
      ['msg', 2, 'Blob', bytes('')],
      ['err', 3, '1', '"é no"'],
    ],
  );
});

test('a counted frame with a wrong count is refused', () => {
  for (const data of ['#9 msg 1 A\nabc', '#-1 msg 1 A\n', '#3']) assert.throws(() => readFrames(data), SyntaxError);
});
