// Run by ConsoleSuite, which starts the packaged `demo` at DEMO_URL, and `serve` with CONSOLE_TOKEN at SERVE_URL.
// MEMBER_TOKEN is a JWT for that server, with MARKUP as its subject. Its guests may join `info` alone.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { connect } from '../../../main/js/src/statewire.js';
import { figure, follow, MARKUP, openConsole, press, region, sees, signIn, useChromium } from './console-page.js';
import { WebSocket } from './tools.js';

const { DEMO_URL, SERVE_URL, CONSOLE_TOKEN, MEMBER_TOKEN } = process.env;

const open = (t, fragment, server = DEMO_URL) => openConsole(t, server, fragment);

async function join(t, room) {
  const client = await connect(`${DEMO_URL}/ws/ping/${room}`, { WebSocket });
  t.after(() => client.close());
  return client;
}

const closing = (client) =>
  new Promise((resolve) => client.onState((state, reason) => state === 'closed' && resolve(reason)));

describe('the console', { concurrency: 3, timeout: 170_000 }, () => {
  useChromium();

  test('plots added latency, and a cut client resumes', async (t) => {
    const client = await join(t, 'faults');
    const page = await open(t, `#rooms?endpoint=ping&name=faults&member=${client.id}`);
    const panel = region(page, 'Connection');
    await panel.getByLabel('Latency (ms)').fill('300');
    await panel.getByLabel('Loss (%)').fill('0');
    await press(panel, 'Impair');
    await sees(panel, 'Added 300 ms');
    const start = performance.now();
    await client.request('Ping', { number: 1 });
    assert.ok(performance.now() - start >= 550);
    await sees(panel.getByRole('figure', { name: 'Round trip' }), /^[\d,]{3,} ms$/);
    await page.waitForFunction(() => {
      const canvas = document.querySelector('[aria-label=Connection] canvas');
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      const isTheBlueLine = (red, at) => at % 4 === 0 && data[at + 2] - red > 100;
      return data.some(isTheBlueLine);
    });
    assert.equal(await panel.locator('canvas').count(), 4);

    const resumed = new Promise((resolve) => client.onResume(resolve));
    await press(panel, 'Cut');
    await resumed;
    assert.deepEqual(await client.request('Ping', { number: 2 }), { number: 2 });
  });

  test('shows each kind of release land', async (t) => {
    const page = await open(t, '#release');
    const polls = region(page, 'Recent polls');
    const info = async () => (await fetch(`${DEMO_URL}/`)).json();
    await sees(polls, 'accepted');
    const first = await info();

    await press(page, 'Publish valid');
    await figure(page, 'Current version').filter({ hasNotText: first.current_version }).waitFor();
    const { current_version: version } = await info();
    assert.notEqual(version, first.current_version);

    await press(page, 'Tampered');
    await sees(polls.getByRole('row').nth(1), 'wrong signature');
    assert.ok(Number(await figure(page, 'Invalid packages').textContent()) > first.count_invalid_packages);

    await press(page, 'Older');
    await sees(polls.getByRole('row').nth(1), 'older version');
    assert.equal(await figure(page, 'Current version').textContent(), version);

    await press(page, 'Check now');
    await sees(page, 'Asked for a poll');
  });

  test('kicks a member and closes a room only when confirmed', async (t) => {
    const ann = await join(t, 'doomed');
    const bob = await join(t, 'doomed');
    const page = await open(t, '#rooms?endpoint=ping&name=doomed');
    await press(page, 'Close room');
    await page.keyboard.press('Escape');

    await press(region(page, 'Members'), `Guest ${ann.id.slice(6, 12)}`);
    await press(page, 'Kick');
    const [reason] = await Promise.all([closing(ann), press(page.getByRole('dialog'), 'Kick')]);
    assert.equal(reason.code, 'kicked');
    await sees(page, 'not in the room');
    assert.equal(bob.state, 'connected');

    await press(page, 'Close room');
    await Promise.all([closing(bob), press(page.getByRole('dialog'), 'Close room')]);
    await sees(page, 'This room is not open');
  });

  test('shows a room, a member and an entity that are named with markup as text', async (t) => {
    const page = await open(t, '#playground', SERVE_URL);
    await signIn(page, CONSOLE_TOKEN);
    await page.getByLabel('Endpoint').selectOption('shared');
    await page.getByLabel('Room', { exact: true }).fill(MARKUP);
    await page.getByLabel('Member token').fill(MEMBER_TOKEN);
    await press(page, 'Join');
    await sees(page, `Inspect in shared/${MARKUP}`);

    await follow(page, 'Rooms');
    await page.getByLabel('Filter rooms').fill('onerror');
    await page.getByRole('link', { name: MARKUP }).click();
    await sees(region(page, 'World'), `name: "${MARKUP}"`);
    await press(region(page, 'Members'), MARKUP);
    await press(page, 'Kick');
    await sees(page.getByRole('dialog'), `Kick ${MARKUP}?`);
    assert.equal(await page.locator('main img, dialog img').count(), 0);
    assert.equal(await page.getByText('Impair').count(), 0);
  });

  test('pages and filters members, and keeps the focus as they change', async (t) => {
    const clients = await Promise.all(Array.from({ length: 27 }, () => join(t, 'crowd')));
    const page = await open(t, '#rooms?endpoint=ping&name=crowd');
    const members = region(page, 'Members');
    await press(members, 'Next');
    await sees(members, '26–27 of 27');
    await members.locator('tbody button').first().focus();
    await page.evaluate(() => (window.focused = document.activeElement));
    await join(t, 'crowd');
    await sees(members, '26–28 of 28');
    assert.ok(await page.evaluate(() => document.activeElement === window.focused));

    await members.getByRole('searchbox').fill(clients[3].id);
    await sees(page, '1 found');
    assert.equal(await members.locator('tbody tr').count(), 1);
  });

  test('has a playground that shows refusals, statuses, messages and replies', async (t) => {
    const page = await open(t, '#playground');
    await page.getByLabel('Endpoint').selectOption('chat');
    await page.getByLabel('Room', { exact: true }).fill('playground');
    await page.getByLabel('Connect message').fill('{"nickname": ""}');
    await press(page, 'Join');
    await sees(page, /refused: a nickname/);
    await page.getByLabel('Connect message').fill(JSON.stringify({ nickname: MARKUP }));
    await press(page, 'Join');
    const message = region(page, 'Send').getByLabel('Message');
    await message.fill('{"text": "hello"}');
    await press(page, 'Send');
    await sees(region(page, 'Sent'), 'delivered');
    await sees(region(page, 'Received'), `who: "${MARKUP}", text: "hello"`);
    assert.equal(await page.locator('main img').count(), 0);

    await press(page, 'Leave');
    await page.getByLabel('Endpoint').selectOption('ping');
    await press(page, 'Join');
    await message.fill('{"number": ');
    await press(page, 'Send');
    assert.match(await message.evaluate((area) => area.validationMessage), /not JSON/);
    await message.fill('{"number": 9007199254740993}');
    await message.press('Control+Enter');
    await sees(region(page, 'Sent'), 'answered in');
    assert.equal(await region(page, 'Sent').getByText('{ number: 9007199254740993 }').count(), 2);
  });

  test('has a playground that joins a secured server as a guest, and says when that will not do', async (t) => {
    const page = await open(t, '#playground', SERVE_URL);
    await signIn(page, CONSOLE_TOKEN);
    await press(page, 'Join');
    await page.getByRole('link', { name: 'Inspect in info/' }).click();
    await sees(region(page, 'Connection'), 'Playground');

    await follow(page, 'Playground');
    await press(page, 'Leave');
    await page.getByLabel('Endpoint').selectOption('shared');
    await press(page, 'Join');
    await sees(page, /forbidden.*Name a room that guests may join/s);
    await page.getByLabel('Member token').fill(CONSOLE_TOKEN);
    await press(page, 'Join');
    await sees(page, /unauthorized.*The admin token is not one/s);
  });

  test('asks a secured server for its token, and says when the server is out of reach', async (t) => {
    const page = await open(t, '#rooms', SERVE_URL);
    await signIn(page, MEMBER_TOKEN);
    await sees(page, 'That is not the admin token');
    await signIn(page, CONSOLE_TOKEN);
    await page.getByLabel('Filter rooms').fill('no such room');
    await sees(page, 'No room matches');
    assert.equal(page.url(), `${SERVE_URL}/console/#rooms`);

    await page.reload();
    await sees(page, 'No room is asleep');
    await page.goto(`${SERVE_URL}/console/#release`);
    await sees(page, 'Rooms by endpoint');
    assert.equal(page.url(), `${SERVE_URL}/console/#overview`);
    assert.deepEqual(await page.locator('header').getByRole('link').allTextContents(), [
      'Overview',
      'Rooms',
      'Playground',
    ]);

    await page.context().setOffline(true);
    await sees(page, 'The server does not answer');
    await page.context().setOffline(false);
    await page.locator('#problem').waitFor({ state: 'hidden' });

    await press(page, 'Sign out');
    await page.getByLabel('Admin token').waitFor();
    assert.equal(await page.evaluate(() => sessionStorage.length), 0);
  });
});
