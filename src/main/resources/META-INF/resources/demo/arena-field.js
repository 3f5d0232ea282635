// Draws the arena, in the field's own units. On a canvas that is taller than it is wide, x runs down and y across.
/** @import { BuiltInComponents, Entity } from '../statewire/statewire.js' */
import { hueOf } from './dom.js';

/** @typedef {{ x: number, y: number }} Point */

/**
 * @typedef {object} Components
 * @property {Point} Position
 * @property {{ nickname: string, bot: boolean, score: number }} Runner
 * @property {{ at: Point }} Coin
 * @property {{ value: number }} Speed
 */

export const WIDTH = 800;
export const HEIGHT = 500;
const GRID = 50;
const RADIUS = 14;
const DARK = matchMedia('(prefers-color-scheme: dark)');

export class Field {
  #canvas;
  #pen;
  #style;
  #upright = false;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#canvas = canvas;
    this.#pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
    this.#style = getComputedStyle(canvas);
  }

  /**
   * A point or a direction of the field as the screen has it, or the other way round.
   * @param {Point} point
   */
  turn({ x, y }) {
    return this.#upright ? { x: y, y: x } : { x, y };
  }

  /** @param {PointerEvent} event */
  pointAt({ offsetX, offsetY }) {
    const scale = this.#size.x / this.#canvas.clientWidth;
    return this.turn({ x: offsetX * scale, y: offsetY * scale });
  }

  get #size() {
    return this.turn({ x: WIDTH, y: HEIGHT });
  }

  /** Begins a frame, at the screen's resolution. */
  clear() {
    const [canvas, pen] = [this.#canvas, this.#pen];
    this.#upright = canvas.clientHeight > canvas.clientWidth;
    const size = this.#size;
    const width = Math.round(canvas.clientWidth * devicePixelRatio);
    const height = Math.round((width * size.y) / size.x);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    pen.setTransform(width / size.x, 0, 0, width / size.x, 0, 0);
    pen.clearRect(0, 0, size.x, size.y);
    pen.fillStyle = this.#style.borderTopColor;
    for (let x = GRID; x < size.x; x += GRID) pen.fillRect(x, 0, 0.5, size.y);
    for (let y = GRID; y < size.y; y += GRID) pen.fillRect(0, y, size.x, 0.5);
    // Names stay readable when a phone shrinks the field.
    pen.font = `500 ${Math.max(13, (12 * size.x) / canvas.clientWidth)}px system-ui, sans-serif`;
    pen.textAlign = 'center';
    pen.lineWidth = 2;
  }

  /** @param {string} text */
  hint(text) {
    this.#pen.fillStyle = this.#style.color;
    this.#pen.fillText(text, this.#size.x / 2, this.#size.y - GRID / 2);
  }

  /** @param {Point} at */
  coin(at) {
    this.#pen.fillStyle = '#f5c542';
    this.#pen.strokeStyle = '#c48a12';
    const coin = circle(this.turn(at), 8);
    this.#pen.fill(coin);
    this.#pen.stroke(coin);
  }

  /** @param {Point} at */
  ghost(at) {
    this.#pen.strokeStyle = this.#style.color;
    this.#pen.setLineDash([4, 4]);
    this.#pen.stroke(circle(this.turn(at), RADIUS + 4));
    this.#pen.setLineDash([]);
  }

  /**
   * People are round, and bots are square.
   * @param {Entity<Components & BuiltInComponents>} entity
   * @param {Point | undefined} at
   */
  runner({ id, components: { Runner, Player } }, at) {
    if (!Runner || !at) return;
    const { x, y } = this.turn(at);
    const pen = this.#pen;
    pen.globalAlpha = Player?.connected ? 1 : 0.4;
    pen.fillStyle = `oklch(${DARK.matches ? 0.75 : 0.6} ${Runner.bot ? 0.05 : 0.17} ${hueOf(id)})`;
    pen.beginPath();
    pen.roundRect(x - RADIUS, y - RADIUS, 2 * RADIUS, 2 * RADIUS, Runner.bot ? 6 : RADIUS);
    pen.fill();
    pen.fillStyle = this.#style.color;
    // An upright field leaves no room on the screen for the list of scores.
    const label = this.#upright ? `${Runner.nickname} · ${Runner.score}` : Runner.nickname;
    const half = pen.measureText(label).width / 2 + 4;
    pen.fillText(label, Math.max(half, Math.min(this.#size.x - half, x)), y < GRID ? y + 40 : y - 25);
    pen.globalAlpha = 1;
  }
}

/**
 * @param {Point} centre
 * @param {number} radius
 */
function circle({ x, y }, radius) {
  const path = new Path2D();
  path.arc(x, y, radius, 0, 2 * Math.PI);
  return path;
}
