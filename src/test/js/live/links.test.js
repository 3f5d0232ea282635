// Follows every link of the console and the demos. Run by ConsoleSuite and RootPathSuite, for the server at SERVER_URL.
// It is `demo`, unless there is a CONSOLE_TOKEN: then it is `serve`, with no feed and with guests.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { connect } from '../../../main/js/src/statewire.js';
import { newPage, press, sees, signIn, useChromium } from './console-page.js';
import { WebSocket } from './tools.js';

const { SERVER_URL, CONSOLE_TOKEN } = process.env;
const TROUBLE = '#problem:not(:empty), .trouble, .session .badge.bad, .card.empty';

/** A page, and a way to take it to a URL that waits until it has all its data, and throws if anything is wrong. */
async function visitor(t) {
  const page = await newPage(t, { viewport: { width: 900, height: 600 } });
  if (CONSOLE_TOKEN) {
    await page.goto(`${SERVER_URL}/console/#rooms`);
    await signIn(page, CONSOLE_TOKEN);
    await sees(page, 'Open rooms');
  }
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (line) => line.type() === 'error' && faults.push(line.text()));
  page.on('response', (answer) => answer.status() >= 400 && faults.push(`${answer.status()} ${answer.url()}`));

  async function visit(url) {
    assert.ok(url.startsWith(`${SERVER_URL}/`), `${url} leaves the server's prefix`);
    const response = await page.goto(url); // There is none for a change of the fragment.
    assert.ok(response?.ok() ?? true, `${url} is not there`);
    await (url.includes('/console/') ? settleConsole(page) : settleDemo(page));
    faults.push(...(await page.locator(TROUBLE).filter({ visible: true }).allTextContents()));
    assert.deepEqual(faults, [], `${url}: ${faults}`);
    assert.equal(page.url(), url, `${url} is not a view`);
  }
  return { page, visit };
}

async function settleConsole(page) {
  // A view asks for something again when it has shown the first answers.
  const asked = new Set();
  const isRepeated = (url) => url.includes('/api/') && asked.size === asked.add(url).size;
  await page.locator('nav [aria-current]').waitFor();
  await page.waitForRequest((request) => isRepeated(request.url()));
  if (page.url().endsWith('#playground')) {
    await press(page, 'Join');
    await sees(page, 'Inspect in');
  }
}

async function settleDemo(page) {
  const status = page.locator('.session [role=status]');
  if (!page.url().endsWith('/')) await status.filter({ hasText: /^(connected|closed|guest)$/ }).waitFor();
}

/** Gives the text of the first link to each URL, by what follows SERVER_URL. */
async function crawl({ page, visit }, start) {
  const texts = new Map([[start, '']]);
  const waiting = [start];
  while (waiting.length > 0) {
    // The console goes first, since leaving it ends the playground's member, to whom it links.
    const ofConsole = waiting.findIndex((url) => url.includes('/console/'));
    await visit(waiting.splice(Math.max(0, ofConsole), 1)[0]);
    const links = page.locator('a').filter({ visible: true });
    for (const [href, text] of await links.evaluateAll((all) => all.map((link) => [link.href, link.textContent]))) {
      if (texts.has(href)) continue;
      texts.set(href, text);
      waiting.push(href);
    }
  }
  return new Map([...texts].map(([url, text]) => [url.slice(SERVER_URL.length), text]));
}

describe('the links', { timeout: 170_000 }, () => {
  useChromium();

  test('all lead to a page or a view that works, and those of rooms tell them apart', async (t) => {
    const endpoints = CONSOLE_TOKEN ? [] : ['cards', 'chat', 'shared'];
    for (const name of endpoints) {
      const client = await connect(`${SERVER_URL}/ws/${name}/lobby`, {
        WebSocket,
        connectMessage: { nickname: 'Ann' },
      });
      t.after(() => client.close());
    }

    const found = await crawl(await visitor(t), `${SERVER_URL}/console/`);

    const views = ['#overview', '#rooms', '#playground', '#rooms?endpoint=shared'].map((view) => `/console/${view}`);
    const demos = ['', 'arena', 'cards', 'chat', 'cursors', 'lobby'].map((name) => `/demo/${name && `${name}.html`}`);
    const all = [...views, ...demos, '/console/#release'];
    assert.deepEqual(
      all.filter((url) => found.has(url)),
      CONSOLE_TOKEN ? views : all,
    );
    assert.ok([...found.keys()].some((url) => url.includes('&member=')));
    for (const name of endpoints)
      assert.equal(found.get(`/console/#rooms?endpoint=${name}&name=lobby`), `${name}/lobby`);
    t.diagnostic(`followed ${found.size} links`);
  });

  test('would be found out if they were dead', async (t) => {
    const refuses = async (path, why) => assert.rejects((await visitor(t)).visit(SERVER_URL + path), why);
    await refuses('/demo/arena/', /is not there|ERR_HTTP_RESPONSE_CODE_FAILURE/);
    await refuses('/console/#rooms?endpoint=shared&name=none', /404.*This room is not open/);
    await refuses('/console/#nothing', /is not a view/);
  });
});
