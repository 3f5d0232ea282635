/** A promise, and the means to settle it. */
export class Deferred {
  resolve = () => {};
  /** @type {(error: Error) => void} */
  reject = () => {};
  /** @type {Promise<void>} */
  promise = new Promise((resolve, reject) => ([this.resolve, this.reject] = [resolve, reject]));
}
