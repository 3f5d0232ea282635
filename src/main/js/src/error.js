/** @import { Outcome, Reason } from '../types/statewire.js' */

export class StatewireError extends Error {
  /**
   * @param {Reason} reason
   * @param {Outcome} [outcome]
   */
  constructor(reason, outcome) {
    super(reason.message);
    this.name = 'StatewireError';
    this.code = reason.code;
    this.outcome = outcome;
  }
}

/** @param {unknown} thrown */
export function messageOf(thrown) {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
