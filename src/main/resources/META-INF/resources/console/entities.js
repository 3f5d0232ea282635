/** @import { Entity, Room } from './api.js' */
import { el, isSelected } from './dom.js';
import { describe } from './json.js';
import { liveTable } from './table.js';

/** @typedef {Entity & Pick<Room, 'names'>} Named */

const TEXTS = /("(?:[^"\\]|\\.)*")/;
/** Outside a Player, a shorter text may be a member's id by chance, and is left as it is. */
const LONG_ID_CHARS = 16;

/** A world's entities, with each member's name in the place of its id. */
export function entityTable() {
  const table = liveTable(
    (/** @type {Named} */ entity) => String(entity.id),
    [
      { title: 'Entity', className: 'tight', text: (entity) => String(entity.id) },
      { title: 'Components', className: 'code', create: () => el('div'), update: showComponents },
    ],
  );
  return {
    element: table.element,
    /** @param {Room} room */
    show: ({ entities, names }) =>
      table.show(
        entities.map((entity) => ({ ...entity, names })),
        'This room has no entities.',
      ),
  };
}

/**
 * A line that has not changed stays, and so does the hint that shows an id.
 * @param {HTMLElement} cell
 * @param {Named} entity
 */
function showComponents(cell, { components, names }) {
  if (isSelected(cell)) return;
  const lines = Object.entries(components).map(([type, value]) => line(type, value, names ?? {}));
  lines.forEach((next, at) => {
    const shown = cell.children[at];
    if (!shown) cell.append(next);
    else if (!shown.isEqualNode(next)) shown.replaceWith(next);
  });
  while (cell.children.length > lines.length) cell.lastChild?.remove();
}

/**
 * @param {string} type
 * @param {unknown} value
 * @param {Record<string, string>} names
 */
function line(type, value, names) {
  const named = Object.entries(names).filter(
    ([id, name]) => id !== name && (type === 'Player' || id.length >= LONG_ID_CHARS),
  );
  const parts = describe(value)
    .split(TEXTS)
    .map((part) => {
      const [id, name] = named.find(([id]) => JSON.stringify(id) === part) ?? [];
      return name === undefined ? part : el('bdi', { className: 'member', title: id }, name);
    });
  return el('div', {}, `${type} `, ...parts);
}
