import { box, el, setText } from './dom.js';

/**
 * @template Item
 * @typedef {object} Column
 * @property {string} title
 * @property {string} [className] `number` aligns right, and `extra` is left out on a phone
 * @property {(item: Item) => HTMLElement} [create] makes what the cell holds; a span by default
 * @property {(item: Item) => string} [text]
 * @property {(content: HTMLElement, item: Item) => void} [update] for more than text
 */

/**
 * A table whose rows stay the same elements from one `show` to the next, so focus and selection survive.
 * @template Item
 * @param {(item: Item) => string} keyOf
 * @param {Column<Item>[]} columns
 */
export function liveTable(keyOf, columns) {
  const titles = columns.map(({ title, className = '' }) => el('th', { scope: 'col', className }, title));
  const body = el('tbody');
  const table = el('table', { hidden: true }, el('thead', {}, el('tr', {}, ...titles)), body);
  const empty = el('p', { className: 'empty' }, 'Loading…');
  /** @type {Map<string, { row: HTMLElement, contents: HTMLElement[] }>} */
  let rows = new Map();

  /** @param {Item} item */
  function createRow(item) {
    const contents = columns.map(({ create }) => create?.(item) ?? el('span'));
    const cells = columns.map(({ className = '' }, at) => el('td', { className }, contents[at]));
    return { row: el('tr', {}, ...cells), contents };
  }

  return {
    element: box('scrolls', table, empty),
    /**
     * @param {Item[]} items
     * @param {string} whenEmpty
     */
    show(items, whenEmpty) {
      const before = rows;
      rows = new Map();
      for (const item of items) {
        const entry = before.get(keyOf(item)) ?? createRow(item);
        rows.set(keyOf(item), entry);
        columns.forEach(({ text, update }, at) => {
          if (text) setText(entry.contents[at], text(item));
          update?.(entry.contents[at], item);
        });
      }
      for (const [key, { row }] of before) if (!rows.has(key)) row.remove();
      [...rows.values()].forEach(({ row }, at) => {
        if (body.children[at] !== row) body.insertBefore(row, body.children[at] ?? null);
      });
      table.hidden = items.length === 0;
      empty.hidden = items.length > 0;
      setText(empty, whenEmpty);
    },
  };
}
