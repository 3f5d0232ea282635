// Run by JavaScriptSuite, which serves the ProbeRoom at PROBE_PORT.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startGateway } from './gateway.js';
import { launchChromium } from './tools.js';

const { PROBE_PORT, SCREENSHOTS } = process.env;
const POLICY = "default-src 'none'; script-src 'self'; connect-src 'self'";

test('the overlay plots a client under a strict policy, as one module, and goes', { timeout: 60_000 }, async (t) => {
  // As a header: Chromium complains of the favicon if a policy arrives after the page has loaded.
  const gateway = await startGateway(Number(PROBE_PORT), { 'content-security-policy': POLICY });
  const browser = await launchChromium();
  t.after(() => browser.close().finally(gateway.close));
  const page = await browser.newPage({ viewport: { width: 400, height: 200 }, deviceScaleFactor: 2 });
  const complaints = [];
  page.on('pageerror', ({ message }) => complaints.push(message));
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  await page.goto(gateway.origin);
  await page.evaluate(async () => {
    const { connect } = await import('/main/js/src/statewire.js');
    window.client = await connect('/ws/probe-json/overlay', { connectMessage: { name: 'Ann' } });
    setInterval(
      () => window.client.request('Fetch', { bytes: 100 + Math.floor(Math.random() * 5000) }).catch(() => {}),
      100,
    );
  });
  const modules = [];
  page.on('request', (request) => modules.push(new URL(request.url()).pathname));
  await page.evaluate(async () => {
    window.remove = (await import('/main/js/src/overlay.js')).showStats(window.client);
  });

  await page.getByRole('img', { name: /^round trip [\d.]+ ms, down [\d.]+ kB\/s, up [1-9]\d* B\/s$/ }).waitFor();
  const canvas = page.getByRole('img');
  assert.deepEqual(await canvas.boundingBox(), { x: 172, y: 8, width: 220, height: 158 });
  const hasBars = (canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    const pixels = new Set(new Uint32Array(data.buffer));
    return [0xff66d1ff, 0xffffc66e, 0xffa8e27e].every((colour) => pixels.has(colour));
  };
  await page.waitForFunction(hasBars, await canvas.elementHandle());
  if (SCREENSHOTS) await page.screenshot({ path: `${SCREENSHOTS}/overlay.png` });
  assert.equal(await page.locator('[style]').count(), 0);

  await page.evaluate(() => window.client.close());
  await page.getByRole('img', { name: /^closed, down 0 B/ }).waitFor();
  await page.evaluate(() => window.remove());
  assert.deepEqual([await canvas.count(), modules, complaints], [0, ['/main/js/src/overlay.js'], []]);
  await assert.rejects(page.addStyleTag({ content: 'p { color: red }' }), /Content Security Policy/);
});
