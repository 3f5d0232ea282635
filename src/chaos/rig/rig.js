import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/**
 * @import { ChildProcess } from 'node:child_process'
 * @import { Service } from './service.js'
 */

/** Owns the processes, files and mounts of one scenario, and removes them at its end. */
export class Rig {
  directory = mkdtempSync(join(tmpdir(), 'statewire-chaos-'));
  /** @type {Service[]} */
  services = [];
  /** Where clients connect. */
  port = 0;
  /** @type {ChildProcess[]} */
  #children = [];
  /** @type {string[]} */
  #mounts = [];

  /**
   * @template {ChildProcess} C
   * @param {C} child
   */
  adopt(child) {
    this.#children.push(child);
    return child;
  }

  /** A disk of 16 MiB. It takes the right to mount. */
  smallDisk() {
    const path = join(this.directory, 'disk');
    mkdirSync(path);
    execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=16m', 'tmpfs', path]);
    this.#mounts.push(path);
    return path;
  }

  /** Those that the scenario causes, and those of a slow machine. */
  leaseLapses() {
    return this.services.reduce((sum, service) => sum + service.log().split('lease has lapsed').length - 1, 0);
  }

  lastLogLines() {
    return this.services.map((one) => `${one.name}:\n${one.log().split('\n').slice(-6).join('\n')}`).join('\n');
  }

  close() {
    for (const child of this.#children) child.kill('SIGKILL');
    for (const path of this.#mounts) execFileSync('umount', ['--lazy', path]);
    const kept = process.env.LOG_DIR;
    if (kept) for (const { name, logFile } of this.services) cpSync(logFile, join(kept, `${name}.log`));
    rmSync(this.directory, { recursive: true, force: true, maxRetries: 5 });
  }
}
