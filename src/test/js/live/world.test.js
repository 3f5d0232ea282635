// Run by JavaScriptSuite, which serves the WorldRoom at WORLD_PORT with a release that RELEASE_KEY verifies.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { startGateway } from './gateway.js';
import { launchChromium, WebSocket } from './tools.js';
import { scenarios } from './world-scenarios.js';

const SCENARIOS = '/test/js/live/world-scenarios.js';
const LIMIT = { timeout: 8000 };
const publicKey = `-----BEGIN PUBLIC KEY-----\n${process.env.RELEASE_KEY}\n-----END PUBLIC KEY-----\n`;

const gateway = await startGateway(Number(process.env.WORLD_PORT));
const browser = await launchChromium();
const page = await browser.newPage();
await page.goto(gateway.origin);
after(async () => {
  await browser.close();
  gateway.close();
});

for (const [name, { run, expected }] of Object.entries(scenarios)) {
  test(`Node: ${name}`, LIMIT, async () => {
    assert.deepEqual(await run({ origin: gateway.origin, WebSocket, publicKey }), expected);
  });

  test(`Chromium: ${name}`, LIMIT, async () => {
    const play = async ([module, name, publicKey]) =>
      (await import(module)).scenarios[name].run({ origin: '', publicKey });
    assert.deepEqual(await page.evaluate(play, [SCENARIOS, name, publicKey]), expected);
  });
}
