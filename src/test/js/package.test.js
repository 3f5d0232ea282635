import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';

test('the packed client is imported by name with no React, and brings its declarations and nothing else', (t) => {
  const project = mkdtempSync(join(tmpdir(), 'statewire-'));
  t.after(() => rmSync(project, { recursive: true }));
  const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, encoding: 'utf8' }).trim();
  const archive = run(new URL('../../main/js', import.meta.url), 'npm', 'pack', '-s', '--pack-destination', project);
  const installed = join(project, 'node_modules/statewire');
  mkdirSync(installed, { recursive: true });
  run(installed, 'tar', '-xzf', join(project, archive), '--strip-components=1');

  const script = "console.log(Object.keys(await import('statewire')).join())";
  assert.equal(
    run(project, 'node', '--input-type=module', '-e', script),
    'StatewireError,WyRand,connect,connectRaw,joinRaw,revealedStream,signIn,verifyRelease',
  );
  assert.deepEqual(readdirSync(installed).sort(), ['package.json', 'src', 'types']);
  assert.deepEqual(readdirSync(join(installed, 'types')), ['overlay.d.ts', 'react.d.ts', 'statewire.d.ts']);
  const overlay = "console.log(Object.keys(await import('statewire/overlay')).join())";
  assert.equal(run(project, 'node', '--input-type=module', '-e', overlay), 'showStats');

  symlinkSync(new URL('../../main/js/node_modules/react', import.meta.url), join(project, 'node_modules/react'));
  const hook = "console.log(typeof (await import('statewire/react')).useSeat)";
  assert.equal(run(project, 'node', '--input-type=module', '-e', hook), 'function');
});
