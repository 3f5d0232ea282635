// The page of ArenaRoom.java: our own runner is predicted, and the others are interpolated.
/** @import { Components } from './arena-field.js' */
/** @import { Member } from './session.js' */
import { Field, HEIGHT, WIDTH } from './arena-field.js';
import { steering } from './arena-steering.js';
import { badge, byId, make, name } from './dom.js';
import { askConsole, join, nickname } from './session.js';

const TICKS_PER_SECOND = 30;
const TICK_MS = 1000 / TICKS_PER_SECOND;
/** After a stall, such as a hidden tab, no more than this is made up for. */
const MAX_OWED_MS = 4 * TICK_MS;

const canvas = byId('field', HTMLCanvasElement);
const field = new Field(canvas);
const direction = steering(canvas, field);

/** @type {Member<Components>} */
const arena = await join('arena', { nickname });
const { world } = arena;

// The same step as Arena.MOVE on the server.
const moves = arena.predict('Move', (draft, { dx, dy }) => {
  const at = draft.get(draft.self, 'Position');
  const speed = draft.get(draft.self, 'Speed');
  if (!at || !speed) return;
  const stride = speed.value / TICKS_PER_SECOND / Math.max(1, Math.hypot(dx, dy));
  draft.set(draft.self, 'Position', { x: within(at.x + dx * stride, WIDTH), y: within(at.y + dy * stride, HEIGHT) });
});
const smooth = world.interpolate('Position', { delayTicks: 3 });

arena.onRelease(({ version }) => (byId('version').textContent = version));
world.onChange('Speed', (_, { value }) => (byId('speed').textContent = `${value} units/s`));
world.onChange('Position', (entity, { x, y }) => {
  if (entity === world.self) byId('position').textContent = `${Math.round(x)}, ${Math.round(y)}`;
});
world.onChange('Runner', showScores);
world.onChange('Player', showScores);
world.onDespawn(showScores);

byId('publish').addEventListener('submit', (event) => {
  event.preventDefault();
  askConsole('publish', { kind: 'valid', speed: byId('new-speed', HTMLInputElement).valueAsNumber });
  canvas.focus();
});

let lastMs = performance.now();
let owedMs = 0;
/** On a phone the page's own help is out of sight. */
let needsHint = matchMedia('(pointer: coarse)').matches;
requestAnimationFrame(function frame(nowMs) {
  const elapsedMs = Math.max(0, nowMs - lastMs);
  lastMs = nowMs;
  for (owedMs = Math.min(owedMs + elapsedMs, MAX_OWED_MS); owedMs >= TICK_MS; owedMs -= TICK_MS) move();
  draw(elapsedMs);
  requestAnimationFrame(frame);
});

function move() {
  const at = moves.get(world.self, 'Position');
  if (!world.synced || !at) return;
  const { dx, dy } = direction(at);
  if (!dx && !dy) return;
  moves.input({ dx, dy });
  needsHint = false;
}

/** @param {number} elapsedMs */
function draw(elapsedMs) {
  field.clear();
  if (needsHint) field.hint('Hold a finger where you want to run');
  for (const coin of world.with('Coin')) field.coin(coin.components.Coin.at);
  for (const runner of world.with('Runner')) {
    if (runner !== world.self) field.runner(runner, smooth(runner));
  }
  const { self } = world;
  const goal = moves.get(self, 'Position');
  if (!self?.components.Position || !goal) return;
  // The prediction moves once a tick and the screen more often, so what is shown glides after it.
  const { x, y } = self.local.shown ?? goal;
  const share = 1 - Math.exp(-elapsedMs / TICK_MS);
  self.local.shown = { x: x + (goal.x - x) * share, y: y + (goal.y - y) * share };
  field.ghost(self.components.Position);
  field.runner(self, self.local.shown);
}

function showScores() {
  const runners = world.with('Runner', 'Player').sort((a, b) => b.components.Runner.score - a.components.Runner.score);
  const rows = runners.map((runner) => {
    const { Runner, Player } = runner.components;
    const kind = runner === world.self ? badge('you', 'good') : badge(Runner.bot ? 'UDP bot' : 'browser', 'muted');
    const tag = Player.connected ? kind : badge('away', 'warn');
    return make('li', {}, name(Runner.nickname), tag, make('b', {}, String(Runner.score)));
  });
  byId('scores').replaceChildren(...rows);
}

/**
 * @param {number} value
 * @param {number} limit
 */
function within(value, limit) {
  return Math.max(0, Math.min(limit, value));
}
