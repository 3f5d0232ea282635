/** @import { Queue } from './api.js' */
/** @import { Section } from './overview.js' */
import { card, el } from './dom.js';
import { count, duration } from './format.js';
import { roomHref, roomsHref } from './links.js';
import { liveTable } from './table.js';

/**
 * Each game's matchmaking queue. A server with none does without the section.
 * @returns {Section}
 */
export function queuesSection() {
  const waited = (/** @type {Queue} */ queue, /** @type {number} */ ms) => duration(queue.waiting ? ms : null);
  const table = liveTable(
    (/** @type {Queue} */ queue) => queue.endpoint,
    [
      {
        title: 'Game',
        create: ({ game }) => el('a', {}, game),
        update: (link, { game, endpoint, room, open }) =>
          link.setAttribute('href', open ? roomHref(endpoint, room) : roomsHref(game)),
      },
      { title: 'Waiting', className: 'number', text: (queue) => count(queue.waiting) },
      { title: 'Median wait', className: 'number extra', text: (queue) => waited(queue, queue.median_wait_ms) },
      { title: 'Longest wait', className: 'number', text: (queue) => waited(queue, queue.longest_wait_ms) },
      { title: 'Starting', className: 'number extra', text: (queue) => count(queue.starting) },
      { title: 'Matches', className: 'number', text: (queue) => count(queue.matches) },
      { title: 'Seats to fill', className: 'number extra', text: (queue) => count(queue.open_seats) },
    ],
  );
  const element = card('Queues', table.element);
  return {
    element,
    show({ queues: { latest = [], problem } }) {
      element.hidden = latest.length === 0 && !problem;
      table.show(latest, `The queues cannot be shown: ${problem}.`);
    },
  };
}
