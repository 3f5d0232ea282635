// Run by src/it/run, which has built the tutorial's game in PROJECTS.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { launchChromium } from '../live/tools.js';
import { openPage, Program } from './program.js';

test("the tutorial's game is played through a deploy and a reload", async (t) => {
  const serve = (port) => {
    const server = new Program(
      join(process.env.PROJECTS, 'coins'),
      'java',
      ['-jar', 'target/quarkus-app/quarkus-run.jar'],
      {
        QUARKUS_HTTP_PORT: port,
      },
    );
    t.after(() => server.stop());
    return server;
  };
  const old = serve('0');
  const browser = await launchChromium();
  t.after(() => browser.close());
  const url = await old.prints(/Listening on: (http:\/\/[\d.]+:\d+)/);
  const errors = [];
  const [ann, bob] = [await openPage(browser, url, errors), await openPage(browser, url, errors)];
  for (const page of [ann, bob]) await page.getByRole('button', { name: 'Play as' }).click();
  await ann.locator('[fill=goldenrod]').waitFor();

  const key = (await ann.locator('[fill=royalblue]').getAttribute('cx')) === '10' ? 'ArrowRight' : 'ArrowLeft';
  await ann.keyboard.down(key);
  await ann.getByText(/You: [1-9]/).waitFor();
  await ann.keyboard.up(key);

  await old.stop();
  await ann.getByText('Reconnecting…').waitFor();
  const score = await ann.getByText('You:').textContent();
  await serve(new URL(url).port).prints(/Listening on/);
  await ann.keyboard.down('ArrowUp');
  await bob.locator('[fill=crimson][cy="0"]').waitFor({ state: 'attached' });
  await ann.reload();
  const after = await ann.getByText('You:').textContent();
  assert.ok(parseInt(after.slice(5)) >= parseInt(score.slice(5)), `${score}, then ${after}`);

  await bob.getByRole('button', { name: 'Leave' }).click();
  await ann.getByText('wins').waitFor();
  assert.deepEqual(errors, []);
});
