import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { note } from '../time.js';
import { HOST, freePort } from './loopback.js';

/** @import { Socket } from 'node:net' */

/** A TCP proxy that fails as a network does: nothing passes, and nothing is closed. */
export class Wire {
  port = 0;
  /** When the target last sent something through. */
  heardMs = 0;
  /** @type {Set<Socket>} Those that are forwarded. */
  #sockets = new Set();
  #isCut = false;

  /** @param {number} target */
  async start(target) {
    this.port = await freePort();
    const server = createServer({ noDelay: true }, (near) => {
      const far = connect({ host: HOST, port: target, noDelay: true });
      this.#forward(near, far);
      this.#forward(far, near);
      far.on('data', () => (this.heardMs = performance.now()));
    });
    await once(server.listen(this.port, HOST), 'listening');
    return this;
  }

  /**
   * @param {Socket} from
   * @param {Socket} to
   */
  #forward(from, to) {
    this.#sockets.add(from);
    if (this.#isCut) from.pause();
    from.on('data', (data) => this.#sockets.has(from) && to.write(data));
    from.on('error', () => {}); // A close follows.
    from.on('close', () => this.#sockets.delete(from) && to.end());
  }

  /** Holds back what is sent, also on new connections. */
  cut() {
    this.#isCut = true;
    for (const socket of this.#sockets) socket.pause();
    note('a wire is cut');
  }

  /** What was held back now passes. */
  mend() {
    this.#isCut = false;
    for (const socket of this.#sockets) socket.resume();
    note('a wire is mended');
  }

  /** Drops for ever what is sent on the connections that there are. New ones work. */
  silence() {
    this.#sockets.clear();
    note("a wire's connections fall silent");
  }
}
