/** @import { RoomSummary } from './api.js' */
/** @import { Shell, View } from './console.js' */
import { get } from './api.js';
import { box, card, el } from './dom.js';
import { count } from './format.js';
import { roomHref, roomsHref } from './links.js';
import { Pager } from './pager.js';
import { sleepingRooms } from './sleeping.js';
import { liveTable } from './table.js';

/**
 * @param {Shell} shell
 * @param {string} endpoint whose rooms to show at first; empty for all
 * @returns {View}
 */
export function roomsView(shell, endpoint) {
  const { clustered, load } = shell.overview;
  const pager = new Pager(shell.refresh);
  const filter = pager.filter('Filter rooms');
  const choice = el(
    'select',
    { ariaLabel: 'Endpoint', onchange: choose },
    new Option('All endpoints', '', true),
    ...load.endpoints.map(({ name }) => new Option(name, name, false, name === endpoint)),
  );
  const node = { title: 'Node', text: (/** @type {RoomSummary} */ room) => room.node?.slice(0, 8) ?? 'this one' };
  const table = liveTable(
    (/** @type {RoomSummary} */ room) => `${room.endpoint}/${room.name}`,
    [
      {
        title: 'Room',
        create: ({ endpoint, name }) => el('a', { href: roomHref(endpoint, name) }, `${endpoint}/${name}`),
      },
      ...(clustered ? [node] : []),
      { title: 'Members', className: 'number', text: (room) => count(room.members) },
    ],
  );
  const sleeping = sleepingRooms(shell);

  function choose() {
    history.replaceState(null, '', roomsHref(choice.value));
    pager.restart();
  }

  async function refresh() {
    const wanted = { endpoint: choice.value, q: filter.value };
    const { total, rooms } = await get('rooms', { ...wanted, offset: pager.offset, limit: pager.limit });
    table.show(rooms, wanted.q ? 'No room matches.' : 'No room is open. Join one from the playground.');
    pager.show(total);
    await sleeping.refresh(wanted);
  }

  const element = box(
    'stack',
    box('row apart', el('h1', {}, 'Rooms'), box('row filters', choice, filter)),
    card('Open rooms', table.element, pager.element),
    sleeping.element,
  );
  return { element, refresh };
}
