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
  declare const connect: Api['connect'], connectRaw: Api['connectRaw'], joinRaw: Api['joinRaw'];
  declare const revealedStream: Api['revealedStream'], verifyRelease: Api['verifyRelease'];
  declare const chat: import('statewire').Client, client: typeof chat, world: typeof chat.world;
  declare const addSprite, applyPrices, bytes, deck, draw, entity, inviteCode, loadingScreen, publicKeyPem, show, value;
  declare const player: import('statewire').Player;
  declare module 'vue';
  declare module 'ws';
`;

/** Compiles the samples of one language, beside these other files, and gives the number of samples and their faults. */
function compile(t, language, extension, others, options) {
  const directory = mkdtempSync(join(tmpdir(), 'manual'));
  t.after(() => rmSync(directory, { recursive: true }));
  for (const [name, text] of Object.entries(others)) writeFileSync(join(directory, name), text);
  const pages = readdirSync(inCheckout('docs')).filter((name) => name.endsWith('.md'));
  const fence = new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs');
  for (const page of options.pages ?? ['../README.md', ...pages]) {
    for (const { 1: sample, index } of readFileSync(inCheckout(`docs/${page}`), 'utf8').matchAll(fence)) {
      const source = sample.replaceAll(/\/statewire\/statewire(\.min)?\.js/g, 'statewire');
      writeFileSync(join(directory, `${page.replace('../', '')}-${index}.${extension}`), source);
    }
  }
  const files = readdirSync(directory).map((name) => join(directory, name));
  const program = ts.createProgram(files, {
    noEmit: true,
    types: [],
    paths: {
      statewire: [inCheckout('src/main/js/types/statewire.d.ts')],
      'statewire/*': [inCheckout('src/main/js/types/*.d.ts')],
      react: [inCheckout('src/main/js/node_modules/@types/react/index.d.ts')],
      'react/*': [inCheckout('src/main/js/node_modules/@types/react/*.d.ts')],
    },
    ...options.compiler,
  });
  const describe = ({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
  return {
    samples: files.length - Object.keys(others).length,
    faults: ts.getPreEmitDiagnostics(program).map(describe),
  };
}

test("the manual's JavaScript fits the client's declarations", (t) => {
  const compiler = { allowJs: true, checkJs: true, module: ts.ModuleKind.NodeNext };
  const { samples, faults } = compile(t, 'js', 'mjs', { 'context.d.ts': CONTEXT }, { compiler });
  assert.ok(samples >= 10);
  assert.deepEqual(faults, []);
});

test("the React page's samples compile as they stand", (t) => {
  const compiler = {
    strict: true,
    jsx: ts.JsxEmit.ReactJSX,
    module: ts.ModuleKind.Preserve,
    target: ts.ScriptTarget.ES2022,
  };
  const tag = readFileSync(inCheckout('src/test/js/tag.d.ts'));
  const { samples, faults } = compile(t, 'tsx', 'tsx', { 'tag.d.ts': tag }, { pages: ['react.md'], compiler });
  assert.ok(samples >= 4);
  assert.deepEqual(faults, []);
});
