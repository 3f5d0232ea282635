// Waiting for other processes, and the timeline on the standard error.
import { setTimeout as sleep } from 'node:timers/promises';

export { sleep };

/** @param {string} text */
export const note = (text) => console.error(`${(performance.now() / 1000).toFixed(1).padStart(6)} s  ${text}`);

/**
 * Whether the condition came true in time. With no limit, the scenario's own applies.
 * @param {() => unknown} condition
 */
export async function until(condition, limitMs = Infinity) {
  const deadlineMs = performance.now() + limitMs;
  while (!(await condition())) {
    if (performance.now() > deadlineMs) return false;
    await sleep(200);
  }
  return true;
}
