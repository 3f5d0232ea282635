// Run by DemoPagesSuite. It starts the packaged demo itself, with the command in DEMO_COMMAND, so that it can restart it.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { after, before, test } from 'node:test';
import { launchChromium } from './tools.js';

const { DEMO_COMMAND, DEMO_DIRECTORY, QUARKUS_HTTP_PORT, SCREENSHOTS } = process.env;
const ORIGIN = `http://127.0.0.1:${QUARKUS_HTTP_PORT}`;
const LIMIT = { timeout: 90_000 };
const MARKUP = '<img src=x onerror=alert(1)>';

let browser;
let server;
let log = '';

async function start() {
  const [program, ...args] = JSON.parse(DEMO_COMMAND);
  const from = log.length;
  server = spawn(program, args, { cwd: DEMO_DIRECTORY });
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (text) => (log += text));
  while (!log.includes('until stopped', from)) {
    await Promise.race([once(server.stdout, 'data'), once(server, 'exit').then(() => assert.fail(log))]).finally(() =>
      server.removeAllListeners('exit'),
    );
  }
}

async function stop(signal) {
  server.kill(signal);
  await once(server, 'exit');
}

before(async () => ([browser] = await Promise.all([launchChromium(), start()])));
after(async () => {
  await Promise.all([browser.close(), stop('SIGKILL')]);
  assert.doesNotMatch(log, /ERROR/);
});

/** A page of its own browser profile, unless it is given one. It fails the test if it throws or turns text into an image. */
async function open(t, name, profile) {
  const page = await (profile ?? (await browser.newContext({ viewport: { width: 1000, height: 720 } }))).newPage();
  page.setDefaultTimeout(30_000);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  t.after(async () => {
    const images = await page.locator('main img').count();
    if (await page.locator('#leave').isVisible()) await press(page, 'Leave');
    await page.close();
    assert.deepEqual({ faults, images }, { faults: [], images: 0 });
  });
  await page.goto(`${ORIGIN}/demo/lobby.html`);
  await page.locator('#lobby').waitFor();
  if (name) {
    await page.getByLabel('Your name').fill(name);
    await Promise.all([page.waitForResponse(/guests$/).then((response) => response.finished()), press(page, 'Rename')]);
  }
  return page;
}

const sees = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const guestOf = (page) => page.locator('#guest.good').getAttribute('title');
const shoot = (page, name) => SCREENSHOTS && page.screenshot({ path: `${SCREENSHOTS}/${name}.png` });
const counts = (page, selector, count) =>
  page.waitForFunction(([query, wanted]) => document.querySelectorAll(query).length === wanted, [selector, count]);

async function make(page, title, isPrivate) {
  await page.getByLabel('Title').fill(title);
  await page.getByLabel('Private').setChecked(isPrivate);
  await press(page, 'Make a room');
  await sees(page, '#turn', 'Waiting for an opponent');
}

async function drop(page, column) {
  await sees(page, '#turn', 'Your turn');
  const discs = await page.locator('#board :is(.side-1, .side-2)').count();
  await press(page, `Column ${column}`);
  await counts(page, '#board :is(.side-1, .side-2)', discs + 1);
}

/** The one whose turn it is comes first. */
async function inTurn(pages) {
  await Promise.all(pages.map((page) => sees(page, '#turn', /Your turn|to move/)));
  return (await pages[0].locator('#turn').textContent()) === 'Your turn.' ? pages : pages.toReversed();
}

test('guests see public rooms come and go, and never a private one', LIMIT, async (t) => {
  const [ann, bob, cy, di] = [await open(t, 'Ann'), await open(t, MARKUP), await open(t), await open(t)];
  assert.match(await cy.getByLabel('Your name').inputValue(), /^\w+ \w+ \d\d$/);
  assert.equal(await guestOf(await open(t, undefined, cy.context())), await guestOf(cy));

  await make(ann, 'Only for Bob', true);
  await make(cy, MARKUP, false);
  await sees(di, '#rooms li', '1 of 2');
  assert.deepEqual(await di.locator('#rooms .name').allTextContents(), [MARKUP]);
  await shoot(di, 'lobby');

  await bob.getByLabel('Code').fill('222 222');
  await press(bob, 'Join by code');
  await sees(bob, '#problem', 'no room has the code 222222');
  await bob.getByLabel('Code').fill((await ann.locator('#code').textContent()).toLowerCase());
  await press(bob, 'Join by code');
  await sees(ann, '#sides .name', MARKUP);
  await drop(ann, 4);
  await drop(bob, 3);
  await shoot(ann, 'private');

  await press(di, 'Watch');
  await sees(di, '#turn', 'Waiting for an opponent');
  await counts(cy, '#sides li', 1);
  await press(cy, 'Leave');
  await sees(di, '#problem', 'the players have left');
  await counts(di, '#rooms li', 0);
});

test('two who press Play meet, and keep their seats and scores through a reload and a restart', LIMIT, async (t) => {
  const pages = [await open(t, 'Ann'), await open(t, 'Bob')];
  await press(pages[0], 'Play');
  await sees(pages[0], '#ticket', 'A bot steps in');
  await shoot(pages[0], 'queue');
  await pages[0].reload();
  await sees(pages[0], '#ticket', 'A bot steps in');
  await press(pages[1], 'Play');
  const [first, second] = await inTurn(pages);
  for (let round = 0; round < 4; round++) {
    await drop(first, 1);
    if (round < 3) await drop(second, 2);
  }
  await sees(first, '#turn', 'You win!');

  const guest = await guestOf(first);
  await first.reload();
  await sees(first, '#turn', 'You win!');
  await press(first, 'Column 1');
  await drop(second, 5);

  await stop('SIGTERM');
  await sees(second, '#state', 'reconnecting');
  await start();
  await first.reload();
  await drop(first, 5);
  await drop(second, 5);

  assert.equal(await guestOf(first), guest);
  for (const page of pages) assert.deepEqual(await page.locator('#sides .wins').allTextContents(), ['1', '0']);
});

test('a ticket can be cancelled, outlasts a crash, and ends against a bot', LIMIT, async (t) => {
  const ann = await open(t, 'Ann');
  await ann.getByLabel('Wide board').check();
  await press(ann, 'Play');
  await press(ann, 'Cancel');
  await press(ann, 'Play');
  await sees(ann, '#ticket', 'A bot steps in');

  await stop('SIGKILL');
  await start();

  await sees(ann, '#sides', 'The bot');
  await counts(ann, '#board button', 9);
  await drop(ann, 9);
  await counts(ann, '#board .side-2', 1);
});

test(
  'with no code of its own a page gets each of its seats back, and a tab that it opens gets none',
  LIMIT,
  async (t) => {
    const joinTwice = async (page) =>
      page.evaluate(async () => {
        const { connect } = await import('/statewire/statewire.js');
        const clients = [await connect('/ws/shared/two'), await connect('/ws/shared/two')];
        await Promise.all(
          clients.map(({ world }) => world.synced || new Promise((resolve) => world.onSynced(resolve))),
        );
        return clients.map(({ id, world }) => `${id} ${world.self.id}`);
      });
    const page = await (await browser.newContext()).newPage();
    t.after(() => page.context().close());
    await page.goto(`${ORIGIN}/demo/`);
    const seats = await joinTwice(page);

    const [tab] = await Promise.all([page.waitForEvent('popup'), page.evaluate(() => void globalThis.open('/demo/'))]);
    await tab.waitForLoadState();
    const others = await joinTwice(tab);
    await page.reload();

    assert.deepEqual(await joinTwice(page), seats);
    assert.equal(new Set([...seats, ...others]).size, 4);
  },
);
