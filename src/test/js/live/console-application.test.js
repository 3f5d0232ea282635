// The console of an application with rooms of its own. Run by RootPathSuite, whose server is at SERVER_URL and saves its rooms.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { connect, signIn } from '../../../main/js/src/statewire.js';
import { cell, figure, follow, MARKUP, openConsole, press, reads, region, sees, useChromium } from './console-page.js';
import { WebSocket } from './tools.js';

const { SERVER_URL, BACKEND_TOKEN } = process.env;
const TIME = /^[\d.,]+ ms$/;

const open = (t, fragment, options) => openConsole(t, SERVER_URL, fragment, options);

async function join(t, address, options) {
  const client = await connect(`${SERVER_URL}/ws/${address}`, { WebSocket, ...options });
  t.after(() => client.close());
  return client;
}

async function choose(page, endpoint) {
  await page.getByLabel('Endpoint').selectOption(endpoint);
  await press(page, 'Join');
}

describe('the console of an application', { concurrency: 2, timeout: 170_000 }, () => {
  useChromium();

  test('opens on the load, with the times of ticks and commits', async (t) => {
    const ann = await join(t, 'arena/load', { connectMessage: { nickname: 'Ann', bot: false } });
    const page = await open(t, '');
    await reads(page.locator('h1'), 'Overview');
    await reads(figure(page, 'Tick time'), TIME);
    await reads(figure(page, 'Commit time'), TIME);
    await reads(await cell(region(page, 'Rooms by endpoint'), 'arena', 'Bytes'), /^[1-9].*B\/s$/);
    await sees(region(page, 'Limits').getByRole('row', { name: 'Room memory' }), /^[1-9][\d.]* [KM]iB$/);
    await sees(region(page, 'Limits'), 'Storage');
    assert.equal(await region(page, 'Store trouble').count(), 0);

    await follow(page, 'arena');
    await follow(page, 'arena/load');
    await reads(figure(page, 'Slowest commit'), TIME);
    await sees(page.getByRole('figure', { name: 'Commit time' }), TIME);
    await press(region(page, 'Members'), 'Ann');
    await sees(region(page, 'Connection'), `id ${ann.id}`);
    assert.equal(await region(page, 'World').getByTitle(ann.id).first().textContent(), 'Ann');
    assert.doesNotMatch(await region(page, 'World').textContent(), /guest-/);
  });

  test('goes on showing the load while the store is in trouble', async (t) => {
    const page = await open(t, '');
    await page.route('**/api/console/{store,queues}?*', (route) =>
      route.fulfill({ status: 503, json: { reason: MARKUP } }),
    );
    await page.route('**/api/console/overview?*', async (route) => {
      const json = await (await route.fetch()).json();
      Object.assign(json.load.store, { problem: 'the disk is full', stuck_writes: 3 });
      await route.fulfill({ json: { ...json, connections: 1234 } });
    });
    await sees(region(page, 'Store trouble'), /cannot write: the disk is full.*<img.*again: 3/s);
    await sees(region(page, 'Queues'), 'cannot be shown');
    await reads(figure(page, 'Connections'), '1,234');

    await page.unrouteAll({ behavior: 'wait' });
    await region(page, 'Store trouble').waitFor({ state: 'hidden' });
  });

  test('draws axes with round numbers', async (t) => {
    const page = await open(t, '');
    const labels = (kind, highest) =>
      page.evaluate(
        async ([name, value]) => {
          const { axisUpTo, SCALES } = await import('./axis.js');
          return axisUpTo(SCALES[name], value).labels.join(' | ');
        },
        [kind, highest],
      );
    for (const [kind, highest, expected] of [
      ['count', 0, '0 | 1 | 2 | 3 | 4'],
      ['count', 12_345, '0 | 5,000 | 10,000 | 15,000'],
      ['rate', 7, '0/s | 2/s | 4/s | 6/s | 8/s'],
      ['millis', 0, '0 ms | 0.5 ms | 1 ms'],
      ['millis', 617, '0 ms | 200 ms | 400 ms | 600 ms | 800 ms'],
      ['millis', 4100, '0 s | 2 s | 4 s | 6 s'],
      ['percent', 0, '0% | 5% | 10%'],
      ['percent', 0.3, '0% | 10% | 20% | 30%'],
      ['percent', 1, '0% | 50% | 100%'],
      ['bytes', -Infinity, '0 B | 50 B | 100 B'],
      ['bytes', 1010, '0 B | 500 B | 1,000 B | 1,500 B'],
      ['bytes', 3 * 2 ** 20, '0 MiB | 1 MiB | 2 MiB | 3 MiB'],
      ['bytesPerSecond', 1188, '0 KiB/s | 0.5 KiB/s | 1 KiB/s | 1.5 KiB/s'],
    ]) {
      assert.equal(await labels(kind, highest), expected);
    }

    const drawn = await page.evaluate(async () => {
      const { Plot } = await import('./plot.js');
      const plot = new Plot(['Sent'], 'bytes');
      const pen = plot.element.querySelector('canvas').getContext('2d');
      const texts = new Set();
      document.body.append(plot.element);
      plot.add(70_000);
      await new Promise((resolve) => (pen.fillText = (text) => texts.add(text) && texts.has('80 KiB') && resolve()));
      return [...texts];
    });
    const sizes = ['0 KiB', '20 KiB', '40 KiB', '60 KiB', '80 KiB'];
    assert.deepEqual(drawn.sort(), ['60 s ago', '40 s ago', '20 s ago', 'now', ...sizes].sort());
  });

  test('pages and filters sleeping rooms, and leaves them asleep', async (t) => {
    const names = [MARKUP, ...Array.from({ length: 29 }, (_, at) => `page-${at}`)];
    const visitors = await Promise.all(names.map((name) => join(t, `notes/${encodeURIComponent(name)}`)));
    const page = await open(t, '#rooms?endpoint=notes&name=page-7');
    await reads(figure(page, 'Members'), '1');
    visitors.forEach((visitor) => visitor.close());
    await sees(page, /This room is asleep.*in 3 days/);

    await follow(page, 'Overview');
    await reads(await cell(region(page, 'Rooms by endpoint'), 'notes', 'Sleeping'), '30');
    await follow(page, 'notes');
    const sleeping = region(page, 'Sleeping rooms');
    const shown = () => sleeping.locator('tbody td:first-child').allTextContents();
    await sees(sleeping, 'in 3 days');
    const first = await shown();
    await press(sleeping, 'Next');
    await sees(sleeping, 'Page 2');
    assert.equal(first.length, 25);
    assert.deepEqual([...first, ...(await shown())].sort(), names.map((name) => `notes/${name}`).sort());

    await page.getByLabel('Filter rooms').fill('ONERROR');
    await sleeping.getByRole('button', { name: 'Next' }).waitFor({ state: 'hidden' });
    assert.deepEqual(await shown(), [`notes/${MARKUP}`]);
    await page.getByLabel('Filter rooms').fill('');
    await sees(region(page, 'Open rooms'), 'No room is open');
    assert.equal(await page.locator('main img').count(), 0);
  });

  test('shows who waits in a queue, and the match that comes of it', async (t) => {
    const player = async (name) => {
      const signedIn = await signIn(`${SERVER_URL}/ws/race`, { WebSocket, guest: true, name });
      t.after(() => signedIn.close());
      return signedIn.queue({ options: { steps: 9 } });
    };
    const page = await open(t, '');
    const queues = region(page, 'Queues');
    const ann = await player('Ann');
    await reads(await cell(queues, 'race', 'Longest wait'), /^[1-9]\d* s$/);
    await follow(queues, 'race');
    await sees(region(page, 'Members'), 'Ann');

    await follow(page, 'Overview');
    await Promise.all([ann.match, (await player('Bob')).match]);
    await reads(await cell(queues, 'race', 'Matches'), '1');
  });

  test('has a playground whose settings work as they come, or that says what is needed', async (t) => {
    const page = await open(t, '#playground');
    await press(page, 'Join');
    await sees(page, 'Inspect in arena/');
    await press(page, 'Leave');
    for (const endpoint of ['cards', 'chat', 'four', 'four.lobby', 'four.queue', 'info', 'ping', 'race', 'shared']) {
      await choose(page, endpoint);
      await sees(page, `Inspect in ${endpoint}/`);
      await press(page, 'Leave');
    }

    await choose(page, 'safe');
    await sees(page, /refused: that is not the password\s+Change the connect message to suit/);

    await page.getByLabel('Endpoint').selectOption('hall');
    await sees(page, 'Only the server makes rooms of hall. There is none yet');
    const request = { method: 'POST', headers: { Authorization: `Bearer ${BACKEND_TOKEN}` }, body: '{"name":"east"}' };
    assert.equal((await fetch(`${SERVER_URL}/statewire/backend/rooms/hall`, request)).status, 201);
    await sees(page, 'Name one that exists');
    await press(page, 'Join');
    await sees(page, 'Inspect in hall/east');
  });

  test('fits a phone', async (t) => {
    await join(t, `chat/${'long'.repeat(30)}`, { connectMessage: { nickname: 'W'.repeat(40) } });
    const page = await open(t, '', { viewport: { width: 360, height: 740 } });
    const fits = async (text) => {
      await sees(page, text);
      const spills = (all) => all.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.textContent);
      assert.deepEqual(await page.locator('html, .scrolls').evaluateAll(spills), []);
    };
    await fits('Storage');
    await follow(page, 'chat');
    await fits('chat/long');
    await page.getByRole('link', { name: 'chat/long' }).click();
    await press(page, 'W'.repeat(40));
    await fits('Kick');
    await follow(page, 'Release');
    await fits('accepted');
    await follow(page, 'Playground');
    await fits('Connect message');
  });
});
