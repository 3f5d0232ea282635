import assert from 'node:assert/strict';
import { generateKeyPairSync, sign } from 'node:crypto';
import { test } from 'node:test';
import { verifyRelease } from '../../main/js/src/statewire.js';
import { record, Stage } from './stage.js';
import { counted } from './states.js';

const PACKAGE = '{"product":"arena","version":1.10,"content":{"sword":"😀","version":"2"}}';
const pair = (...type) => generateKeyPairSync(...type);
const pemOf = ({ publicKey }) => publicKey.export({ type: 'spki', format: 'pem' });
const P256 = pair('ec', { namedCurve: 'P-256' });

function signed({ privateKey: key }, dsaEncoding) {
  const bytes = Buffer.from(PACKAGE);
  const digest = key.asymmetricKeyType === 'ed25519' ? null : 'sha256';
  return { version: '1.10', body: bytes, signature: sign(digest, bytes, { key, dsaEncoding }).toString('base64') };
}

for (const [name, keys, encoding] of [
  ['RSA', pair('rsa', { modulusLength: 2048 })],
  ['ECDSA in DER', P256, 'der'],
  ['raw ECDSA', P256, 'ieee-p1363'],
  ['Ed25519', pair('ed25519')],
]) {
  test(`${name} verifies a release, and no other bytes, version, signature or key`, async () => {
    const [release, pem, stranger] = [signed(keys, encoding), pemOf(keys), pemOf(pair('ed25519'))];
    assert.equal(await verifyRelease(release, stranger + pem), true);
    assert.equal(await verifyRelease(release, stranger), false);
    for (const forged of [{ body: Buffer.from(`${PACKAGE} `) }, { version: '1.1' }, { signature: '!' }]) {
      assert.equal(await verifyRelease({ ...release, ...forged }, pem), false);
    }
  });
}

test('DER signatures verify whatever the lengths of their halves', async () => {
  for (let i = 0; i < 300; i++) assert.equal(await verifyRelease(signed(P256, 'der'), pemOf(P256)), true);
});

test('what is not a public key is an error, not a verdict', async () => {
  await assert.rejects(verifyRelease(signed(P256), 'a key'), TypeError);
});

test('content is read in every encoding, and the next hello names the release', async (t) => {
  const stage = new Stage(t);
  const client = await stage.join();
  const swords = record(client.onRelease.bind(client), ({ content }) => content.sword);
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);
  const encodings = [Buffer.from, utf16, (text) => utf16(text).swap16(), utf32, (text) => utf32(text).swap32()];
  const head = Buffer.from('{"version":"1.10","signature":"c2ln"}\n');
  for (const encode of encodings) {
    for (const mark of ['', '\ufeff']) {
      stage.socket.receive(counted('release', Buffer.concat([head, encode(mark + PACKAGE)])));
    }
  }
  assert.deepEqual(swords, Array(10).fill('😀'));
  stage.socket.cut();
  assert.deepEqual([(await stage.greet()).release, client.release.version], ['c2ln', '1.10']);
});
