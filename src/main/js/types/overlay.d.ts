import type { Connection } from './statewire.js';

/**
 * Plots a client's round trip and bytes over the last half minute, in a corner of the window or else in `parent`.
 * Returns a function that removes it.
 */
export function showStats(client: Pick<Connection<any>, 'state' | 'stats'>, options?: { parent?: Element }): () => void;
