// Shared cursors on the built-in `shared` room. Each page owns one entity, and changes it.
/** @import { Member } from './session.js' */
import { byId, hueOf, make, name } from './dom.js';
import { join, nickname, report } from './session.js';

/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const KEY_STEP = 0.025;

const board = byId('board');
/** Our own cursor, in shares of the board, so that screens of any size agree. */
let at = { x: 0.15 + Math.random() * 0.5, y: 0.1 + Math.random() * 0.3 };

/** @type {Member<{ Owned: { owner: string }, Data: { components: Record<string, unknown> } }>} */
const room = await join('shared');
const { world } = room;
/** @type {string | undefined} The member that we have made a cursor for. A lost session makes us a new one; a reload does not. */
let createdFor;

world.onSynced((synced) => {
  if (!synced || createdFor === room.id) return;
  createdFor = room.id;
  if (cursorOf(room.id)) moveTo(at.x, at.y);
  else report(room.request('Create', { components: { nickname, at } }));
});
world.onUpdate(draw);
world.onDespawn((entity) => entity.local.cursor?.remove());
room.on('Relayed', ({ from, name, data }) => name === 'ripple' && ripple(cursorOf(from), data));

board.addEventListener('pointermove', follow);
board.addEventListener('pointerdown', (event) => {
  follow(event);
  splash();
});
board.addEventListener('keydown', (event) => {
  if (event.key === 'Enter') splash();
  const [dx, dy] = ARROWS[event.key] ?? [];
  if (dx === undefined) return;
  event.preventDefault();
  moveTo(at.x + dx * KEY_STEP, at.y + dy * KEY_STEP);
});

/** @param {PointerEvent} event */
function follow({ clientX, clientY }) {
  const { left, top, width, height } = board.getBoundingClientRect();
  moveTo((clientX - left) / width, (clientY - top) / height);
}

/**
 * @param {number} x
 * @param {number} y
 */
function moveTo(x, y) {
  at = { x: share(x), y: share(y) };
  const mine = cursorOf(room.id);
  if (mine && world.synced) room.send('Change', { entity: mine.id, components: { at } });
  draw();
}

function splash() {
  if (world.synced) room.send('Relay', { name: 'ripple', data: at });
  ripple(cursorOf(room.id), at);
}

function draw() {
  const players = world.with('Player').map(({ components }) => components.Player);
  for (const entity of world.with('Owned', 'Data')) {
    const { Owned, Data } = entity.components;
    const { nickname, at: theirs } = Data.components;
    if (typeof nickname !== 'string') continue;
    const cursor = (entity.local.cursor ??= board.appendChild(make('div', { className: 'cursor' }, name(nickname))));
    cursor.classList.toggle('mine', Owned.owner === room.id);
    cursor.classList.toggle('away', !players.some(({ id, connected }) => id === Owned.owner && connected));
    place(cursor, entity, Owned.owner === room.id ? at : theirs);
  }
  const company = players.length > 1 ? `${players.length} people are here.` : 'Only you are here. Open another tab.';
  if (byId('company').textContent !== company) byId('company').textContent = company;
}

/**
 * @param {{ id: number } | undefined} maker
 * @param {unknown} point
 */
function ripple(maker, point) {
  if (!maker) return;
  const ring = board.appendChild(make('div', { className: 'ripple' }));
  place(ring, maker, point);
  ring.animate({ scale: [0, 1], opacity: [1, 0] }, 700).onfinish = () => ring.remove();
}

/**
 * @param {HTMLElement} element
 * @param {{ id: number }} owner
 * @param {any} point the room does not look into what members write, so it may be anything
 */
function place({ style }, owner, point) {
  style.left = `${share(point?.x) * 100}%`;
  style.top = `${share(point?.y) * 100}%`;
  style.setProperty('--hue', String(hueOf(owner.id)));
}

/** @param {string} member */
function cursorOf(member) {
  return world.with('Owned').find(({ components }) => components.Owned.owner === member);
}

/** @param {unknown} value */
function share(value) {
  return typeof value === 'number' ? Math.max(0, Math.min(1, value)) : 0;
}
