// One animation frame for all hooks, so that React draws what they change in one pass.
import { Listeners } from '../connection/listeners.js';

/** The application's steps come first, so that a frame shows what they have polled or sent. */
export const STEP = Symbol('step');
export const DRAW = Symbol('draw');

const listeners = new Listeners();
let count = 0;
let request = 0;

/** @param {number} nowMs */
function frame(nowMs) {
  request = globalThis.requestAnimationFrame(frame);
  listeners.emit(STEP, nowMs);
  listeners.emit(DRAW, nowMs);
}

/**
 * @param {typeof STEP | typeof DRAW} phase
 * @param {(nowMs: number) => void} listener
 * @returns {() => void} is to be called once
 */
export function onFrame(phase, listener) {
  const remove = listeners.add(phase, listener);
  if (count++ === 0) request = globalThis.requestAnimationFrame(frame);
  return () => {
    remove();
    if (--count === 0) globalThis.cancelAnimationFrame(request);
  };
}
