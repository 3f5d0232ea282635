// Draws the arena, in the field's own units.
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

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#canvas = canvas;
    this.#pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
    this.#style = getComputedStyle(canvas);
  }

  /** Begins a frame, at the screen's resolution. */
  clear() {
    const pen = this.#pen;
    const width = Math.round(this.#canvas.clientWidth * devicePixelRatio);
    if (this.#canvas.width !== width) Object.assign(this.#canvas, { width, height: (width * HEIGHT) / WIDTH });
    pen.setTransform(width / WIDTH, 0, 0, width / WIDTH, 0, 0);
    pen.clearRect(0, 0, WIDTH, HEIGHT);
    pen.fillStyle = this.#style.borderTopColor;
    for (let x = GRID; x < WIDTH; x += GRID) pen.fillRect(x, 0, 0.5, HEIGHT);
    for (let y = GRID; y < HEIGHT; y += GRID) pen.fillRect(0, y, WIDTH, 0.5);
    // Names stay readable when a phone shrinks the field.
    pen.font = `500 ${Math.max(13, (11 * WIDTH) / this.#canvas.clientWidth)}px system-ui, sans-serif`;
    pen.textAlign = 'center';
    pen.lineWidth = 2;
  }

  /** @param {Point} at */
  coin(at) {
    this.#pen.fillStyle = '#f5c542';
    this.#pen.strokeStyle = '#c48a12';
    this.#pen.fill(circle(at, 8));
    this.#pen.stroke(circle(at, 8));
  }

  /** @param {Point} at */
  ghost(at) {
    this.#pen.strokeStyle = this.#style.color;
    this.#pen.setLineDash([4, 4]);
    this.#pen.stroke(circle(at, RADIUS + 4));
    this.#pen.setLineDash([]);
  }

  /**
   * People are round, and bots are square.
   * @param {Entity<Components & BuiltInComponents>} entity
   * @param {Point | undefined} at
   */
  runner({ id, components: { Runner, Player } }, at) {
    if (!Runner || !at) return;
    const { x, y } = at;
    const pen = this.#pen;
    pen.globalAlpha = Player?.connected ? 1 : 0.4;
    pen.fillStyle = `oklch(${DARK.matches ? 0.75 : 0.6} ${Runner.bot ? 0.05 : 0.17} ${hueOf(id)})`;
    pen.beginPath();
    pen.roundRect(x - RADIUS, y - RADIUS, 2 * RADIUS, 2 * RADIUS, Runner.bot ? 6 : RADIUS);
    pen.fill();
    pen.fillStyle = this.#style.color;
    const half = pen.measureText(Runner.nickname).width / 2 + 4;
    pen.fillText(Runner.nickname, Math.max(half, Math.min(WIDTH - half, x)), y < GRID ? y + 40 : y - 25);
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
