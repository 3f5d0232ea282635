/** @import { Sleeper, Sleepers } from './api.js' */
/** @import { Shell } from './console.js' */
import { get } from './api.js';
import { box, button, card, el, setText } from './dom.js';
import { count, duration, time } from './format.js';
import { PAGE_ROWS } from './pager.js';
import { liveTable } from './table.js';

/** A room that is kept for ever is due in a hundred years. */
const NEVER_MS = 50 * 365 * 86_400_000;

/**
 * When a sleeping room runs again, for an alarm or to be closed.
 * @param {Sleeper} room
 */
export function wakes({ wake_at }) {
  const inMs = Date.parse(wake_at) - Date.now();
  if (inMs > NEVER_MS) return 'never';
  return inMs > 0 ? `in ${duration(inMs)}` : 'now';
}

/**
 * The list of sleeping rooms. The server gives no total, but with each page the place where the next begins.
 * @param {Shell} shell
 */
export function sleepingRooms(shell) {
  const table = liveTable(
    (/** @type {Sleeper} */ room) => `${room.endpoint}/${room.name}`,
    [
      { title: 'Room', text: ({ endpoint, name }) => `${endpoint}/${name}` },
      { title: 'Wakes or expires', className: 'number', text: wakes },
      { title: 'At', className: 'number extra', text: (room) => (wakes(room) === 'never' ? '–' : time(room.wake_at)) },
    ],
  );
  /** Where each page up to the present one begins. */
  let starts = [''];
  /** @type {string | null} */
  let following = null;
  let search = '';
  const place = el('span', { className: 'muted' });
  const previous = button('Previous', () => starts.length > 1 && turnTo(starts.slice(0, -1)));
  const next = button('Next', () => following && turnTo([...starts, following]));
  const paging = Object.assign(box('row end', place, previous, next), { hidden: true });

  /** @param {string[]} pages */
  function turnTo(pages) {
    [starts, following] = [pages, null];
    shell.refresh();
  }

  /** @param {{ endpoint: string, q: string }} wanted */
  async function refresh(wanted) {
    if (search !== JSON.stringify(wanted)) [search, starts] = [JSON.stringify(wanted), ['']];
    const asked = starts;
    /** @type {Sleepers} */
    const page = await get('sleeping', { ...wanted, after: starts.at(-1) ?? '', limit: PAGE_ROWS });
    if (asked !== starts) return;
    following = page.next;
    table.show(page.rooms, whyEmpty(wanted.q));
    setText(place, `Page ${count(starts.length)}`);
    previous.ariaDisabled = String(starts.length === 1);
    next.ariaDisabled = String(!following);
    paging.hidden = starts.length === 1 && !following;
  }

  /** @param {string} q */
  function whyEmpty(q) {
    if (!shell.overview.load.store.saves) return 'No room sleeps, since this server saves none.';
    if (following) return 'None of the rooms searched for this page matches. Next searches on.';
    if (starts.length > 1) return 'There are no more.';
    return q ? 'No sleeping room matches.' : 'No room is asleep.';
  }

  return { element: card('Sleeping rooms', table.element, paging), refresh };
}
