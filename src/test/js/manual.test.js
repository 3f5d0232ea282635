import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';

const inCheckout = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
const ts = createRequire(inCheckout('src/main/js/'))('typescript');

/** What the samples take for granted. */
const CONTEXT = `
  type Api = typeof import('statewire');
  declare const connect: Api['connect'], connectRaw: Api['connectRaw'];
  declare const revealedStream: Api['revealedStream'], verifyRelease: Api['verifyRelease'];
  declare const chat: import('statewire').Client, client: typeof chat, world: typeof chat.world;
  declare const addSprite, applyPrices, bytes, deck, draw, entity, inviteCode, loadingScreen, publicKeyPem, show, value;
  declare const player: import('statewire').Player;
  declare module 'ws';
`;

test("the manual's JavaScript fits the client's declarations", (t) => {
  const directory = mkdtempSync(join(tmpdir(), 'manual'));
  t.after(() => rmSync(directory, { recursive: true }));
  writeFileSync(join(directory, 'context.d.ts'), CONTEXT);
  const pages = readdirSync(inCheckout('docs')).filter((name) => name.endsWith('.md'));
  for (const page of ['../README.md', ...pages]) {
    for (const { 1: sample, index } of readFileSync(inCheckout(`docs/${page}`), 'utf8').matchAll(/```js\n(.*?)```/gs)) {
      const source = sample.replaceAll('/statewire/statewire.js', 'statewire');
      writeFileSync(join(directory, `${page.replace('../', '')}-${index}.mjs`), source);
    }
  }
  const files = readdirSync(directory).map((name) => join(directory, name));
  const program = ts.createProgram(files, {
    allowJs: true,
    checkJs: true,
    noEmit: true,
    types: [],
    module: ts.ModuleKind.NodeNext,
    paths: { statewire: [inCheckout('src/main/js/types/statewire.d.ts')] },
  });
  const problems = ts.getPreEmitDiagnostics(program);
  assert.ok(files.length > 10);
  assert.deepEqual(
    problems.map(({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`),
    [],
  );
});
