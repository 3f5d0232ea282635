// Run by JavaScriptSuite, which serves the ProbeRoom at PROBE_PORT with an idle limit of IDLE_MS.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { startGateway } from './gateway.js';
import { scenarios } from './scenarios.js';
import { launchChromium, WebSocket } from './tools.js';

const SCENARIOS = '/test/js/live/scenarios.js';
const LIMIT = { timeout: 20_000 };

const gateway = await startGateway(Number(process.env.PROBE_PORT));
const browser = await launchChromium();
const page = await browser.newPage();
await page.goto(gateway.origin);
after(async () => {
  await browser.close();
  gateway.close();
});

for (const codec of ['json', 'cbor']) {
  for (const [name, { run, expected }] of Object.entries(scenarios)) {
    test(`Node, ${codec}: ${name}`, LIMIT, async () => {
      assert.deepEqual(await run({ origin: gateway.origin, WebSocket, codec }), expected);
    });

    test(`Chromium, ${codec}: ${name}`, LIMIT, async () => {
      const play = async ([module, name, codec]) => (await import(module)).scenarios[name].run({ origin: '', codec });
      assert.deepEqual(await page.evaluate(play, [SCENARIOS, name, codec]), expected);
    });
  }
}

test('Chromium: a background tab whose timers take a minute stays connected', LIMIT, async () => {
  const tab = await browser.newPage();
  // A browser throttles only after five minutes in the background, so the test does it to the page.
  await tab.addInitScript(() => {
    const { setTimeout } = window;
    window.setTimeout = (task, delayMs) => setTimeout(task, Math.max(delayMs, 60_000));
    Object.defineProperty(document, 'hidden', { value: true });
  });
  await tab.exposeFunction('outlastIdleLimit', () => sleep(2 * process.env.IDLE_MS));
  await tab.goto(gateway.origin);
  const states = await tab.evaluate(
    async (module) => (await import(module)).inBackground({ origin: '', codec: 'json' }, window.outlastIdleLimit),
    SCENARIOS,
  );
  assert.deepEqual(states, ['connecting', 'connected', 'reconnecting', 'connected', 'closed']);
});
