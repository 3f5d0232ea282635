/** @import { PlayerOptions } from '../../types/statewire.js' */
import { messageOf, StatewireError } from '../error.js';
import { unwrapped } from '../proxies.js';

/** @typedef {{ id: string, name: string, token: string }} Guest */

const RETRY_MS = 500;
const ATTEMPT_MS = 10_000;

/** The guest that this browser is on one server. */
export class GuestAccount {
  #url;
  #options;

  /**
   * @param {string} url of the route for guests
   * @param {PlayerOptions} options
   */
  constructor(url, options) {
    this.#url = url;
    this.#options = options;
  }

  /**
   * @param {string} [name] for a new guest
   * @returns {Promise<Guest | undefined>} undefined if the server has no guests
   */
  async signIn(name = this.#options.name) {
    const locks = globalThis.navigator?.locks;
    let began = false;
    const signIn = () => ((began = true), this.#confirmOrCreate(name));
    // Tabs that open together would otherwise make a guest each. A sandboxed frame is refused the lock.
    return locks
      ? locks.request(this.#item, signIn).catch((error) => (began ? Promise.reject(error) : signIn()))
      : signIn();
  }

  /** @param {string | undefined} name */
  async #confirmOrCreate(name) {
    const token = this.#useStorage((storage) => storage.getItem(this.#item));
    try {
      if (token) return await this.#post({ token });
    } catch (error) {
      if (/** @type {StatewireError} */ (error).code !== 'unauthorized') throw error;
    }
    return this.#post({ name });
  }

  /**
   * @param {string} token
   * @param {string} name
   */
  rename(token, name) {
    return this.#post({ token, name });
  }

  get #item() {
    return `statewire:guest:${this.#url}`;
  }

  /**
   * @template T
   * @param {(storage: NonNullable<PlayerOptions['storage']>) => T} use
   */
  #useStorage(use) {
    try {
      return use(unwrapped(this.#options, 'storage') ?? localStorage);
    } catch {
      return undefined; // Where there is none, or it is barred, the guest lasts as long as the page.
    }
  }

  /**
   * Tries until the connect timeout, as a server may be restarting.
   * @param {{ token?: string, name?: string }} wish
   * @returns {Promise<Guest | undefined>}
   */
  async #post(wish) {
    const { connectTimeoutMs = 30_000 } = this.#options;
    const signal = unwrapped(this.#options, 'signal');
    for (
      const untilMs = Date.now() + connectTimeoutMs;
      ;
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS))
    ) {
      if (signal?.aborted) throw new StatewireError({ code: 'aborted', message: 'The signal was aborted' });
      const { status, said } = await this.#attempt(wish);
      if (status === 404 || status === 405) return undefined;
      if (said.token) {
        this.#useStorage((storage) => storage.setItem(this.#item, said.token));
        return said;
      }
      const message = said.reason ?? `The server answered ${status}`;
      if (status >= 200 && status < 500) throw new StatewireError({ code: said.code ?? 'refused', message });
      if (Date.now() >= untilMs)
        throw new StatewireError({ code: 'timeout', message: `Could not sign in: ${message}` });
    }
  }

  /** @param {object} wish */
  async #attempt(wish) {
    try {
      const response = await fetch(this.#url, {
        method: 'POST',
        headers: { 'Content-Type': 'application/json' },
        body: JSON.stringify(wish),
        signal: AbortSignal.timeout(ATTEMPT_MS),
      });
      return { status: response.status, said: (await response.json().catch(() => undefined)) ?? {} };
    } catch (error) {
      return { status: 0, said: { reason: messageOf(error) } };
    }
  }
}
