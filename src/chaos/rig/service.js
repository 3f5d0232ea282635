import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { note, sleep, until } from '../time.js';

/**
 * @import { ChildProcess } from 'node:child_process'
 * @import { Rig } from './rig.js'
 *
 * @typedef {object} Program
 * @property {string[]} command
 * @property {NodeJS.ProcessEnv} env
 * @property {() => Promise<boolean>} isReady
 */

/** A program that can be stopped, and started again with the same ports and files. */
export class Service {
  /** @type {ChildProcess | undefined} */
  #child;
  #rig;
  #program;

  /**
   * @param {Rig} rig
   * @param {string} name
   * @param {() => Program} program Asked at each start.
   */
  constructor(rig, name, program) {
    this.#rig = rig;
    this.#program = program;
    this.name = name;
    this.directory = join(rig.directory, name);
    this.logFile = join(rig.directory, `${name}.log`);
    mkdirSync(this.directory);
    writeFileSync(this.logFile, '');
    rig.services.push(this);
  }

  /** The process of the last start. */
  get child() {
    if (!this.#child) throw new Error(`${this.name} was never started`);
    return this.#child;
  }

  async start() {
    const { command, env, isReady } = this.#program();
    const log = openSync(this.logFile, 'a');
    const child = spawn(command[0], command.slice(1), { cwd: this.directory, env, stdio: ['ignore', log, log] });
    closeSync(log);
    this.#child = this.#rig.adopt(child);
    await until(() => {
      this.#requireRunning();
      return isReady();
    });
    note(`${this.name} is up`);
    return this;
  }

  /** @param {NodeJS.Signals} signal */
  signal(signal) {
    this.#requireRunning();
    this.child.kill(signal);
    note(`${signal} to ${this.name}`);
  }

  /** @param {NodeJS.Signals} signal */
  async stop(signal) {
    this.signal(signal);
    await once(this.child, 'exit');
  }

  /** @param {NodeJS.Signals} signal */
  async restart(signal, downMs = 0) {
    await this.stop(signal);
    await sleep(downMs);
    await this.start();
  }

  log() {
    return readFileSync(this.logFile, 'utf8');
  }

  #requireRunning() {
    const status = this.child.exitCode ?? this.child.signalCode;
    if (status !== null) throw new Error(`${this.name} ended with ${status}`);
  }
}
