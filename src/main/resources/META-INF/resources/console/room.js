/** @import { Member, Room, Sleepers } from './api.js' */
/** @import { Shell, View } from './console.js' */
import { commands, confirmed, RESET } from './actions.js';
import { get, hasStatus, NOT_FOUND } from './api.js';
import { connectionPanel, nameOf, showTransport } from './connection.js';
import { box, button, card, el, setText } from './dom.js';
import { entityTable } from './entities.js';
import { bytes, bytesPerSecond, count, millis, percent } from './format.js';
import { roomHref } from './links.js';
import { Pager } from './pager.js';
import { roomLoad } from './room-load.js';
import { wakes } from './sleeping.js';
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
  const summary = roomLoad();
  const memberPager = new Pager(shell.refresh);
  const entityPager = new Pager(shell.refresh);
  const filter = memberPager.filter('Filter by name or id');
  const members = memberTable(watch, (id) => id === connection?.id);
  const entities = entityTable();
  const closing = commands(shell);
  const close = button('Close room', closeRoom, 'danger');
  const reset = button('Reset room', resetRoom);
  const actions = box('row', ...(shell.overview.controls.includes('reset') ? [reset] : []), close);
  const slot = el('div');
  const closed = el('p', { className: 'card empty', role: 'status', hidden: true });
  const live = box(
    'stack',
    summary.element,
    slot,
    card('Members', filter, members.element, memberPager.element),
    card('World', entities.element, entityPager.element),
  );
  const title = box('', el('a', { href: '#rooms' }, '← All rooms'), el('h1', {}, `${endpoint}/${name}`));
  /** @type {ReturnType<typeof connectionPanel> | undefined} */
  let connection;

  /** @param {string} id */
  function watch(id) {
    connection?.dispose();
    connection = connectionPanel(shell, { endpoint, room: name, member: id });
    slot.replaceChildren(connection.element);
    history.replaceState(null, '', roomHref(endpoint, name, id));
    connection.element.focus();
    shell.refresh();
  }

  async function closeRoom() {
    if (await confirmed(`Close ${endpoint}/${name}?`, 'The session of every member ends.', 'Close room')) {
      await closing.run('close', { endpoint, room: name }, 'Closed.');
    }
  }

  async function resetRoom() {
    if (await confirmed(`Reset ${endpoint}/${name}?`, RESET, 'Reset room')) {
      await closing.run('reset', { endpoint, room: name }, 'Reset.');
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
    summary.show(room, Boolean(q));
    members.show(room.members, q ? 'No member matches.' : 'Nobody is in this room.');
    memberPager.show(room.total_members);
    entities.show(room);
    entityPager.show(room.total_entities);
    const panel = connection;
    panel?.show(room.members.find((member) => member.id === panel.id) ?? (await lookUp(panel.id)));
  }

  async function whyNotOpen() {
    /** @type {Sleepers} */
    const { rooms } = await get('sleeping', { endpoint, name });
    if (rooms.length === 0) return 'This room is not open.';
    const when = wakes(rooms[0]);
    return `This room is asleep, and a join wakes it. ${when === 'never' ? 'It is kept for ever.' : `It wakes by itself, or expires, ${when}.`}`;
  }

  async function refresh() {
    let open = true;
    try {
      await load();
    } catch (error) {
      if (!hasStatus(error, NOT_FOUND)) throw error;
      open = false;
      setText(closed, await whyNotOpen());
    }
    live.hidden = actions.hidden = closing.element.hidden = !open;
    closed.hidden = open;
  }

  if (memberId) watch(memberId);
  const element = box('stack', box('row apart', title, actions), closing.element, closed, live);
  return { element, refresh, dispose: () => [summary, connection].forEach((part) => part?.dispose()) };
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
        text: nameOf,
        update: (link, { id }) => (link.ariaCurrent = String(isWatched(id))),
      },
      { title: 'Id', className: 'id extra', text: ({ id }) => id, update: (cell, { id }) => (cell.title = id) },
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
