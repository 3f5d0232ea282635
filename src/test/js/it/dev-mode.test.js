// Run by src/it/run, which has copied its projects to PROJECTS and installed what they need.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { signIn } from '../../../main/js/src/statewire.js';
import { launchChromium, WebSocket } from '../live/tools.js';
import { openPage, Program, until } from './program.js';

const APP = join(process.env.PROJECTS, 'quarkus-app');
const CLIENTS = join(process.env.PROJECTS, 'typescript');
const TEMPORARY = join(process.env.PROJECTS, 'temporary');
const SOURCES = join(APP, 'src/main/java/com/example');
const RACE = join(SOURCES, 'Race.java');
/** Quarkus looks for changes at a request only if it has not done so for this long. */
const QUARKUS_SCAN_PAUSE_MS = 2000;
const STARTED = /Installed features/;

const errors = [];
let dev, vite, browser, server, ann, bob;

let broken = false;

/** Each goes on from the last, so after a failure the rest would only wait. */
function scene(name, play) {
  test(name, async (t) => {
    if (broken) return t.skip();
    broken = true;
    await play();
    broken = false;
  });
}

/** Saves a file, and waits for dev mode to print this. No request is made meanwhile. */
async function save(file, source, outcome = STARTED) {
  const from = dev.output.length;
  if (source === null) rmSync(file);
  else writeFileSync(file, source);
  await dev.prints(outcome, from);
  return dev.output.slice(from);
}

function editRace(old, text, outcome) {
  const source = readFileSync(RACE, 'utf8');
  assert.ok(source.includes(old), old);
  return save(RACE, source.replaceAll(old, text), outcome);
}

async function step(expected) {
  await ann.getByText('connected', { exact: true }).waitFor();
  await ann.getByRole('button').click();
  for (const page of [ann, bob]) await page.getByText(`Ann: ${expected}`, { exact: true }).waitFor();
}

async function ask(path, body) {
  const response = await fetch(`${server}/api/console/${path}`, body && { method: 'POST', body: JSON.stringify(body) });
  assert.ok(response.ok, `${path}: ${response.status}`);
  return body ? undefined : response.json();
}

before(async () => {
  mkdirSync(TEMPORARY);
  const settings = ['debug=false', 'quarkus.http.port=0', 'quarkus.console.enabled=false'];
  settings.push('quarkus.analytics.disabled=true', `jvm.args=-Djava.io.tmpdir=${TEMPORARY}`);
  dev = new Program(APP, 'mvn', ['--batch-mode', '--quiet', 'quarkus:dev', ...settings.map((each) => `-D${each}`)]);
  vite = new Program(CLIENTS, 'npx', ['vite', '--host', '127.0.0.1', '--port', '0']);
  browser = await launchChromium();
  server = await dev.prints(/Listening on: (http:\/\/[\d.]+:\d+)/);
  await dev.prints(STARTED);
});

after(() => Promise.all([browser?.close(), vite?.stop(), dev?.stop()]));

scene("the application's own main runs, and typed clients in Node play", () => {
  const run = (program) => execFileSync('node', [program, server], { cwd: CLIENTS, encoding: 'utf8', timeout: 60_000 });

  assert.match(dev.output, /Tally starts/);
  assert.match(run('target/play.js'), /answered 3, replicated 3\nadd 1 to 10 points/);
  assert.match(run('target/race-players.js'), /Ann has won on a track of 2/);
});

scene('pages from Vite are matched', async () => {
  const page = await vite.prints(/http:\/\/127[\d.]+:\d+\//);
  ann = await openPage(browser, `${page}?server=${server}&name=Ann`, errors);
  bob = await openPage(browser, `${page}?server=${server}&name=Bob`, errors);
  await ann.getByText('Bob: 0').waitFor();

  for (const steps of [1, 2, 3]) await step(steps);
});

scene('a saved edit gives the match new behaviour, and leaves it its score', async () => {
  const log = await editRace('was.steps() + 1', 'was.steps() + 10');

  await step(13);
  assert.doesNotMatch(log, /ERROR|Exception/);
});

scene('a request that sets a reload off is answered', async () => {
  await until('a request to come ahead of the watcher', async () => {
    await setTimeout(QUARKUS_SCAN_PAUSE_MS);
    const from = dev.output.length;
    writeFileSync(RACE, `${readFileSync(RACE, 'utf8').replace(/\+ 10\b/, '+ 100')}\n`);
    assert.equal(await (await fetch(server)).text(), 'Welcome to Tally');
    await dev.prints(STARTED, from);
    return /\(vert\.x\S+\) Restarting/.test(dev.output.slice(from));
  });

  await step(113);
});

scene('a compile error leaves the old code running, also for new players', async () => {
  await editRace('+ 100', '+ nonsense', /cannot find symbol/);

  await step(213);
  const cy = await signIn(`${server}/ws/tally`, { WebSocket, connectTimeoutMs: 5000 });
  assert.equal(await (await cy.joinOrCreate()).request('Add', { points: 2 }), 2);
  await cy.close();

  await editRace('+ nonsense', '+ 1');
  await step(214);
});

scene('deleting a file that does not compile ends its error', async () => {
  await save(join(SOURCES, 'Bad.java'), 'package com.example; class Bad { Missing part; }', /cannot find symbol/);
  rmSync(join(SOURCES, 'Bad.java'));

  await until('the error page to go', async () => (await fetch(server)).ok, 20_000);
});

scene('clients that come back do not start broken code again', async () => {
  const from = dev.output.length;
  await editRace('Trophies.class)', 'Trophies.class, Player.class); record Player() {} //', /Live reload total/);
  await editRace(', Player.class); record Player() {} //', ')');

  const log = dev.output.slice(from);
  assert.match(log, /Statewire's own dev.statewire.world.Player and com.example.Race\$Player/);
  assert.doesNotMatch(log, /\(vert\.x\S+\) Failed to start/);
});

scene('a handler that is stuck is logged, and does not keep its cure from loading', async () => {
  const stuck = 'java.util.concurrent.locks.LockSupport.parkNanos(Long.MAX_VALUE); ';
  await editRace(
    'room.onEvent(\n',
    `room.onTick(1, tick -> { ${stuck}}); room.onEvent(\n`,
    /race\/\S+ the handler of Tick has held/,
  );

  await editRace(stuck, '');
});

scene('the match outlives a start that fails, and the types follow the code', async () => {
  const observer = 'void start(@jakarta.enterprise.event.Observes io.quarkus.runtime.StartupEvent event)';
  const failing = `package com.example; class Failing { ${observer} { throw new IllegalStateException("no"); } }`;
  await save(
    join(SOURCES, 'Failing.java'),
    failing.replace('void start(', '$&@jakarta.annotation.Priority(9000) '),
    /Live reload total/,
  );
  await editRace(
    'Trophies(long count) {}',
    'Trophies(long count) {} public record Medal(String metal) {}',
    /Live reload total/,
  );
  writeFileSync(RACE, readFileSync(RACE, 'utf8').replace('Trophies.class)', 'Trophies.class, Medal.class)'));
  await save(join(SOURCES, 'Failing.java'), null);

  await step(215);
  await until('the new types', () => readFileSync(join(CLIENTS, 'types/race.d.ts'), 'utf8').includes('metal: string'));
});

scene('the console cuts a link, and the page comes back', async () => {
  const [{ name: room }] = (await ask('rooms?q=race/')).rooms.filter(({ members }) => members === 2).slice(-1);
  const annsLink = async () => (await ask(`room?endpoint=race&name=${encodeURIComponent(room)}&q=Ann`)).members[0];
  const { id, link } = await annsLink();

  await ask('impair', { endpoint: 'race', room, member: id, latency_ms: 20, loss: 0 });
  await ask('cut', { endpoint: 'race', room, member: id });

  await until('a new link', async () => ![0, link].includes((await annsLink()).link));
  await step(216);
});

scene('a change that the saved state does not fit says so, and the console resets the room', async () => {
  const log = await editRace('Distance', 'Progress', /does not fit the new code.*reset the room at \S*\/console\//);
  assert.match(log, /the stored component Distance is not declared/);

  const page = await openPage(browser, `${server}/console/`, errors);
  await page.getByText('the stored component Distance is not declared').first().waitFor();
  await page.getByRole('button', { name: 'Reset all' }).click();

  await until('no misfit to be left', async () => (await ask('overview')).misfits.length === 0);
  assert.deepEqual(errors, []);
});

scene('nothing is kept for the next start of dev mode', async () => {
  const stores = () => readdirSync(TEMPORARY).filter((name) => name.startsWith('statewire'));
  assert.equal(stores().length, 1);

  await dev.stop();

  await until('the store to be deleted', () => stores().length === 0, 20_000);
  assert.ok(!readdirSync(APP).includes('data'));
});
