/** @import * as Api from '../../types/statewire.js' */
/** @import { StatewireError } from '../error.js' */
import { awaitable, seeThroughProxies } from '../proxies.js';

const SETTLE_PROMISE = Symbol('settle promise');

/**
 * What became of one message. Its promise is made on demand, as most senders never look. That goes in hidden
 * properties, which a proxy passes on: private fields would need `identify`, and that slows a send by three quarters.
 * @implements {Api.Delivery}
 */
export class Delivery {
  /** @type {Api.Status} */
  status = 'sending';
  /** @type {StatewireError | undefined} */
  error;

  /**
   * @param {string} type
   * @param {unknown} message
   */
  constructor(type, message) {
    this.type = type;
    this.message = message;
  }

  get delivered() {
    /** @type {Promise<void>} */
    const promise = new Promise((resolve, reject) => {
      const settle = (/** @type {StatewireError | undefined} */ error) => (error ? reject(error) : resolve());
      if (this.error || this.status === 'delivered') settle(this.error);
      else Object.defineProperty(this, SETTLE_PROMISE, { value: settle, configurable: true });
    });
    awaitable(promise).catch(() => {});
    Reflect.defineProperty(this, 'delivered', { value: promise, configurable: true });
    return promise;
  }

  /**
   * @param {Api.Status} status the last that it will have
   * @param {StatewireError} [error] unless it is delivered
   */
  settle(status, error) {
    this.status = status;
    this.error = error;
    /** @type {any} */ (this)[SETTLE_PROMISE]?.(error);
  }
}

seeThroughProxies(Delivery, 'delivered', 'settle');
