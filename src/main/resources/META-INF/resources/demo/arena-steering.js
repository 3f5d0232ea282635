// Turns held keys, or a held pointer, into a direction.
/** @import { Field, Point } from './arena-field.js' */

const KEYS = {
  left: ['ArrowLeft', 'KeyA'],
  right: ['ArrowRight', 'KeyD'],
  up: ['ArrowUp', 'KeyW'],
  down: ['ArrowDown', 'KeyS'],
};
/** Nearer than this to the pointer, a runner slows down instead of overshooting. */
const BRAKING_DISTANCE = 35;

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Field} field
 * @returns {(from: Point) => { dx: number, dy: number }} the direction in which a runner at that point is steered
 */
export function steering(canvas, field) {
  /** @type {Set<string>} */
  const held = new Set();
  /** @type {Map<number, Point>} Where each pointer is held. The one that came last steers. */
  const goals = new Map();

  addEventListener('keydown', (event) => {
    if (event.target instanceof HTMLInputElement || event.ctrlKey || event.metaKey || event.altKey) return;
    if (!Object.values(KEYS).flat().includes(event.code)) return;
    event.preventDefault();
    held.add(event.code);
  });
  addEventListener('keyup', ({ code }) => held.delete(code));
  addEventListener('blur', () => held.clear());

  const aim = (/** @type {PointerEvent} */ event) => goals.set(event.pointerId, field.pointAt(event));
  const release = (/** @type {PointerEvent} */ { pointerId }) => goals.delete(pointerId);
  canvas.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    aim(event);
  });
  canvas.addEventListener('pointermove', (event) => goals.has(event.pointerId) && aim(event));
  canvas.addEventListener('pointerup', release);
  canvas.addEventListener('pointercancel', release);
  // A finger that is held still would open it.
  canvas.addEventListener('contextmenu', (event) => goals.size > 0 && event.preventDefault());

  const pressed = (/** @type {string[]} */ codes) => Number(codes.some((code) => held.has(code)));
  return ({ x, y }) => {
    const goal = [...goals.values()].at(-1);
    if (goal) return { dx: (goal.x - x) / BRAKING_DISTANCE, dy: (goal.y - y) / BRAKING_DISTANCE };
    const keys = field.turn({ x: pressed(KEYS.right) - pressed(KEYS.left), y: pressed(KEYS.down) - pressed(KEYS.up) });
    return { dx: keys.x, dy: keys.y };
  };
}
