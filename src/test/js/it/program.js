import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';

/** Gives the first value that is truthy. */
export async function until(what, probe, patienceMs = 60_000) {
  for (const deadline = Date.now() + patienceMs; Date.now() < deadline; await setTimeout(50)) {
    const found = await probe();
    if (found) return found;
  }
  throw new Error(`Waited in vain for ${what}`);
}

/** A child process, in a group of its own, and what it has printed. */
export class Program {
  output = '';

  constructor(cwd, command, args, env = {}) {
    this.child = spawn(command, args, {
      cwd,
      env: { ...process.env, ...env },
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    this.ended = once(this.child, 'close');
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => (this.output += stripVTControlCharacters(text)));
    }
  }

  /** Gives the pattern's first group, or all of its match, once it has been printed after that place. */
  async prints(pattern, from = 0) {
    const found = await until(pattern, () => pattern.exec(this.output.slice(from)), 120_000).catch((error) => {
      throw new Error(`${error.message} in:\n${this.output.slice(from)}`);
    });
    return found[1] ?? found[0];
  }

  async stop() {
    if (this.child.exitCode === null && this.child.signalCode === null) process.kill(-this.child.pid);
    await this.ended;
  }
}

/** A page with storage of its own, which adds to `errors` what its scripts throw. */
export async function openPage(browser, url, errors) {
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  page.on('pageerror', (error) => errors.push(error));
  await page.goto(url);
  return page;
}
