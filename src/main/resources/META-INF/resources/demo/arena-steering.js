// Turns held keys, or a held pointer, into a direction.
/** @import { Point } from './arena-field.js' */
import { WIDTH } from './arena-field.js';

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
 * @returns {(from: Point) => { dx: number, dy: number }} the direction in which a runner at that point is steered
 */
export function steering(canvas) {
  /** @type {Set<string>} */
  const held = new Set();
  /** @type {Point | undefined} */
  let goal;

  addEventListener('keydown', (event) => {
    if (event.target instanceof HTMLInputElement || event.ctrlKey || event.metaKey || event.altKey) return;
    if (!Object.values(KEYS).flat().includes(event.code)) return;
    event.preventDefault();
    held.add(event.code);
  });
  addEventListener('keyup', ({ code }) => held.delete(code));
  addEventListener('blur', () => held.clear());

  const aim = (/** @type {PointerEvent} */ { offsetX, offsetY }) => {
    const scale = WIDTH / canvas.clientWidth;
    goal = { x: offsetX * scale, y: offsetY * scale };
  };
  canvas.addEventListener('pointerdown', (event) => {
    canvas.setPointerCapture(event.pointerId);
    aim(event);
  });
  canvas.addEventListener('pointermove', (event) => goal && aim(event));
  for (const end of ['pointerup', 'pointercancel']) canvas.addEventListener(end, () => (goal = undefined));

  const pressed = (/** @type {string[]} */ codes) => Number(codes.some((code) => held.has(code)));
  return ({ x, y }) =>
    goal
      ? { dx: (goal.x - x) / BRAKING_DISTANCE, dy: (goal.y - y) / BRAKING_DISTANCE }
      : { dx: pressed(KEYS.right) - pressed(KEYS.left), dy: pressed(KEYS.down) - pressed(KEYS.up) };
}
