/** @import { Overview, RoomSummary } from './api.js' */
/** @import { Shell, View } from './console.js' */
import { get } from './api.js';
import { box, card, el, figures } from './dom.js';
import { bytes, count } from './format.js';
import { Pager } from './pager.js';
import { liveTable } from './table.js';

/**
 * @param {Shell} shell
 * @returns {View}
 */
export function roomsView(shell) {
  const summary = figures('Rooms on this node', 'Connections', 'Buffered');
  const pager = new Pager(shell.refresh);
  const filter = pager.filter('Filter rooms');
  const table = liveTable(
    (/** @type {RoomSummary} */ room) => `${room.endpoint}/${room.name}`,
    [
      {
        title: 'Room',
        create: ({ endpoint, name }) => el('a', { href: `#rooms?${new URLSearchParams({ endpoint, name })}` }, name),
      },
      { title: 'Endpoint', text: (room) => room.endpoint },
      { title: 'Node', text: (room) => room.node?.slice(0, 8) ?? 'this one' },
      { title: 'Members', className: 'number', text: (room) => count(room.members) },
    ],
  );
  const list = card('Open rooms', filter, table.element, pager.element);

  async function refresh() {
    /** @type {Overview} */
    const overview = await get('overview');
    const q = filter.value;
    const { total, rooms } = await get('rooms', { q, offset: pager.offset, limit: pager.limit });
    summary.show(count(overview.rooms), count(overview.connections), bytes(overview.buffered_bytes));
    table.show(rooms, q ? 'No room matches.' : 'No room is open. Join one from the playground.');
    pager.show(total);
  }

  return { element: box('stack', el('h1', {}, 'Rooms'), summary.element, list), refresh };
}
