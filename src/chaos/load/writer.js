import { note, sleep } from '../time.js';

/**
 * @import { Write } from '../verdict.js'
 * @import { Client } from './client.js'
 * @import { History } from './history.js'
 */

/** Over and over: makes an entity, marks it by the id that was answered, and raises a counter of its own. */
export class Writer {
  rewinds = 0;
  sessionsLost = 0;
  wentBack = 0;
  answeredMs = performance.now();
  /** @type {'writing' | 'stopping' | 'done'} */
  phase = 'writing';
  #longestOutageMs = 0;
  /** @type {Write | undefined} */
  #counter;
  #history;

  /**
   * @param {History} history
   * @param {string} name
   * @param {Client} client
   */
  constructor(history, name, client) {
    this.#history = history;
    this.client = client;
    client.onRewind(() => this.rewinds++);
    client.onSessionLost(({ code, message }) => {
      note(`${name} lost its session: ${code}, ${message}`);
      this.sessionsLost++;
      this.#counter = undefined; // A new member owns nothing.
    });
    client.world.onChange('Data', (entity, { components }, before) => {
      history.saw(client.room, entity.id, components);
      if (components.count < before?.components.count) this.wentBack++;
    });
    this.#run(name);
  }

  /** @param {string} name */
  async #run(name) {
    for (let number = 1; this.phase === 'writing' && this.client.state !== 'closed'; number++) {
      this.#counter ??= await this.#create(`${name}-counter${number}`);
      const made = await this.#create(`${name}-${number}`);
      if (made) this.#heard(await this.#history.change(this.client, made));
      if (this.#counter) this.#heard(await this.#history.change(this.client, this.#counter, number));
      await sleep(100 + Math.random() * 200);
    }
    this.phase = 'done';
  }

  /** @param {string} tag */
  async #create(tag) {
    const write = await this.#history.create(this.client, tag);
    this.#heard(write);
    return write.outcome === 'answered' ? write : undefined;
  }

  /** @param {Write} write */
  #heard({ outcome }) {
    if (outcome === 'answered' || outcome === 'rejected') {
      this.#longestOutageMs = this.outageMs();
      this.answeredMs = performance.now();
    }
  }

  /** The longest wait for an answer, the present one included. */
  outageMs() {
    return Math.max(this.#longestOutageMs, this.phase === 'done' ? 0 : performance.now() - this.answeredMs);
  }

  /** Lets the round that is under way finish. */
  stop() {
    if (this.phase === 'writing') this.phase = 'stopping';
  }
}
