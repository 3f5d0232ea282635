/** The pauses between attempts, which double while they fail. */
export class BackOff {
  #failures = 0;
  #maxMs;

  /** @param {{ minMs?: number, maxMs?: number }} [limits] */
  constructor(limits) {
    this.minMs = limits?.minMs ?? 200;
    this.#maxMs = limits?.maxMs ?? 10_000;
  }

  /** Less up to half at random, so that clients which were cut together do not return together. */
  pauseMs() {
    return (Math.min(this.#maxMs, this.minMs * 2 ** Math.min(this.#failures, 30)) * (1 + Math.random())) / 2;
  }

  failed() {
    this.#failures++;
  }

  reset() {
    this.#failures = 0;
  }
}
