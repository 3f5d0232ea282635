/** @import { Entity, Member, Room } from './api.js' */
/** @import { Shell, View } from './console.js' */
import { commands, confirmed } from './actions.js';
import { get, hasStatus, NOT_FOUND } from './api.js';
import { connectionPanel, showTransport } from './connection.js';
import { box, button, card, el, figures } from './dom.js';
import { bytes, bytesPerSecond, count, millis, percent } from './format.js';
import { describe } from './json.js';
import { Pager } from './pager.js';
import { liveTable } from './table.js';

/** The most members that the server gives at once. */
const MAX_LIMIT = 200;

/**
 * @param {Shell} shell
 * @param {string} endpoint
 * @param {string} name
 * @param {string | null} memberId whose connection to show from the start
 * @returns {View}
 */
export function roomView(shell, endpoint, name, memberId) {
  const summary = figures('Members', 'Entities', 'Tick', 'Tick time');
  const memberPager = new Pager(shell.refresh);
  const entityPager = new Pager(shell.refresh);
  const filter = memberPager.filter('Filter by name or id');
  const members = memberTable(watch, (id) => id === connection?.id);
  const entities = entityTable();
  const closing = commands(shell);
  const close = button('Close room', closeRoom, 'danger');
  const slot = el('div');
  const closed = el('p', { className: 'card empty', role: 'status', hidden: true }, 'This room is not open.');
  const live = box(
    'stack',
    summary.element,
    slot,
    card('Members', filter, members.element, memberPager.element),
    card('World', entities.element, entityPager.element),
  );
  const title = box('', el('a', { href: '#rooms' }, '← All rooms'), el('h1', {}, `${endpoint} / ${name}`));
  /** @type {ReturnType<typeof connectionPanel> | undefined} */
  let connection;

  /** @param {string} id */
  function watch(id) {
    connection?.dispose();
    connection = connectionPanel(shell, { endpoint, room: name, member: id });
    slot.replaceChildren(connection.element);
    history.replaceState(null, '', `#rooms?${new URLSearchParams({ endpoint, name, member: id })}`);
    connection.element.focus();
    shell.refresh();
  }

  async function closeRoom() {
    if (await confirmed(`Close ${name}?`, 'The session of every member ends.', 'Close room')) {
      await closing.run('close', { endpoint, room: name }, 'Closed.');
    }
  }

  /**
   * Finds a member who is not on the page shown. The filter also matches parts of other ids and names.
   * @param {string} id
   */
  async function lookUp(id) {
    for (let offset = 0; ; offset += MAX_LIMIT) {
      /** @type {Room} */
      const room = await get('room', { endpoint, name, q: id, offset, limit: MAX_LIMIT, entity_limit: 1 });
      const found = room.members.find((member) => member.id === id);
      if (found || room.members.length < MAX_LIMIT) return found;
    }
  }

  async function load() {
    const q = filter.value;
    const pages = {
      offset: memberPager.offset,
      limit: memberPager.limit,
      entity_offset: entityPager.offset,
      entity_limit: entityPager.limit,
    };
    /** @type {Room} */
    const room = await get('room', { endpoint, name, q, ...pages });
    summary.show(
      count(room.total_members) + (q ? ' found' : ''),
      count(room.total_entities),
      room.tick_rate ? count(room.tick) : 'No ticks',
      room.tick_rate ? `${millis(room.tick_ms)} at ${room.tick_rate}/s` : '–',
    );
    members.show(room.members, q ? 'No member matches.' : 'Nobody is in this room.');
    memberPager.show(room.total_members);
    entities.show(room.entities, 'This room has no entities.');
    entityPager.show(room.total_entities);
    const panel = connection;
    panel?.show(room.members.find((member) => member.id === panel.id) ?? (await lookUp(panel.id)));
  }

  async function refresh() {
    let open = true;
    try {
      await load();
    } catch (error) {
      if (!hasStatus(error, NOT_FOUND)) throw error;
      open = false;
    }
    live.hidden = close.hidden = closing.element.hidden = !open;
    closed.hidden = open;
  }

  if (memberId) watch(memberId);
  const element = box('stack', box('row apart', title, close), closing.element, closed, live);
  return { element, refresh, dispose: () => connection?.dispose() };
}

/**
 * @param {(id: string) => void} watch
 * @param {(id: string) => boolean} isWatched
 */
function memberTable(watch, isWatched) {
  return liveTable(
    (/** @type {Member} */ member) => member.id,
    [
      {
        title: 'Member',
        create: ({ id }) => button('', () => watch(id), 'link'),
        text: (member) => member.name,
        update: (link, { id }) => (link.ariaCurrent = String(isWatched(id))),
      },
      { title: 'Transport', update: showTransport },
      {
        title: 'Round trip',
        className: 'number',
        text: (member) => millis(member.connected ? member.round_trip_ms : null),
      },
      { title: 'Loss', className: 'number extra', text: (member) => percent(member.loss) },
      { title: 'Sent', className: 'number extra', text: (member) => bytesPerSecond(member.sent_bytes_per_second) },
      {
        title: 'Received',
        className: 'number extra',
        text: (member) => bytesPerSecond(member.received_bytes_per_second),
      },
      { title: 'Buffered', className: 'number extra', text: (member) => bytes(member.buffered_bytes) },
      { title: 'Late inputs', className: 'number extra', text: (member) => count(member.late_inputs) },
    ],
  );
}

function entityTable() {
  const lines = (/** @type {Entity} */ { components }) =>
    Object.entries(components).map(([type, value]) => `${type} ${describe(value)}`);
  return liveTable(
    (/** @type {Entity} */ entity) => String(entity.id),
    [
      { title: 'Entity', className: 'tight', text: (entity) => String(entity.id) },
      { title: 'Components', className: 'code', text: (entity) => lines(entity).join('\n') },
    ],
  );
}
