// Hands a page's seats on to the next page in its tab. They are in sessionStorage only between two pages, so a tab that is
// duplicated or opened from this one, which gets a copy of that, gets none of them.

/**
 * @typedef {object} Seat
 * @property {string} key the client's
 * @property {string} request what was asked for
 * @property {string} [url] of its room
 * @property {string} [room]
 * @property {string} [connect] the connect message, as JSON
 * @property {boolean} [spectate]
 * @property {number} [team] only if a queue gave it
 * @property {number} [untilMs] when it is no longer worth asking for, since 1970
 */

const ITEM = 'statewire:seats';

/** @type {Seat[] | undefined} Those of earlier pages that no client has taken. Undefined until it is first needed. */
let unclaimed;
/** @type {Set<() => Seat | undefined>} */
const holders = new Set();
let hidden = false;

function seats() {
  if (!unclaimed) {
    unclaimed = [];
    if (globalThis.document?.addEventListener) {
      globalThis.addEventListener('pagehide', hide);
      globalThis.addEventListener('pageshow', show);
      // A tab that is frozen may be discarded with no further event.
      globalThis.document.addEventListener('freeze', hide);
      globalThis.document.addEventListener('resume', show);
      read();
    }
  }
  return unclaimed;
}

function read() {
  try {
    const stored = JSON.parse(sessionStorage.getItem(ITEM) ?? '[]');
    sessionStorage.removeItem(ITEM);
    unclaimed = stored.filter((/** @type {Seat} */ { untilMs = 0 }) => untilMs > Date.now());
  } catch {
    // Where storage is barred, a reload is a new client.
  }
}

const held = () => [...holders].flatMap((describe) => describe() ?? []);

function hide() {
  hidden = true;
  try {
    sessionStorage.setItem(ITEM, JSON.stringify([...held(), ...seats()]));
  } catch {
    // As in read.
  }
}

function show() {
  if (!hidden) return;
  hidden = false;
  read();
  const own = held();
  unclaimed = seats().filter((seat) => !own.some(({ key, url }) => key === seat.key && url === seat.url));
}

/** Whether this page is the last one again, and not another that it has led to. */
export function wasReloaded() {
  const [load] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType('navigation'));
  return load?.type === 'reload';
}

/** @param {(seat: Seat) => boolean} matches */
export function findSeat(matches) {
  return seats().find(matches);
}

/**
 * Takes the first that matches, so no other client gets it.
 * @param {(seat: Seat) => boolean} matches
 */
export function claimSeat(matches) {
  const seat = findSeat(matches);
  unclaimed = seats().filter((other) => other !== seat);
  return seat;
}

/**
 * @param {() => Seat | undefined} describe is asked when the page is about to go
 * @returns {(unused?: Seat) => void} ends that, and gives back a seat that was claimed and not used
 */
export function holdSeat(describe) {
  seats();
  holders.add(describe);
  return (unused) => {
    if (!holders.delete(describe)) return;
    if (unused) seats().unshift(unused);
    if (hidden) hide();
  };
}
