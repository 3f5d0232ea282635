/** @import * as Api from '../../types/statewire.js' */
/** @import { StatewireError } from '../error.js' */
import { awaitable, identifyQuickly, seeThroughProxies } from '../proxies.js';

/**
 * What became of one message. Its promise is made on demand, as most senders never look.
 * @implements {Api.Delivery}
 */
export class Delivery {
  /** @type {Api.Status} */
  status = 'sending';
  /** @type {StatewireError | undefined} */
  error;
  /** @type {Promise<void> | undefined} */
  #promise;
  /** @type {(() => void) | undefined} */
  #settlePromise;

  /**
   * @param {string} type
   * @param {unknown} message
   */
  constructor(type, message) {
    identifyQuickly(this);
    this.type = type;
    this.message = message;
  }

  get delivered() {
    if (!this.#promise) {
      this.#promise = new Promise((resolve, reject) => {
        this.#settlePromise = () => (this.error ? reject(this.error) : resolve());
      });
      awaitable(this.#promise).catch(() => {});
      if (this.error || this.status === 'delivered') this.#settlePromise?.();
    }
    return this.#promise;
  }

  /**
   * @param {Api.Status} status the last that it will have
   * @param {StatewireError} [error] unless it is delivered
   */
  settle(status, error) {
    this.status = status;
    this.error = error;
    this.#settlePromise?.();
  }
}

seeThroughProxies(Delivery, 'settle');
