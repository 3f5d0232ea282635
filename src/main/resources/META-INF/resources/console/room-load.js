/** @import { Room } from './api.js' */
import { box, card, figures } from './dom.js';
import { count, millis, rate } from './format.js';
import { Plot } from './plot.js';

/** A room's figures, and plots of the times that it has: of its ticks, and of its commits. */
export function roomLoad() {
  const summary = figures('Members', 'Entities', 'Tick', 'Tick rate', 'Commits', 'Slowest commit');
  const ticks = new Plot(['Tick time'], 'millis');
  const commits = new Plot(['Commit time'], 'millis');
  const times = Object.assign(card('Times', box('columns', ticks.element, commits.element)), { hidden: true });

  /**
   * @param {Room} room
   * @param {boolean} filtered whether its members are
   */
  function show(room, filtered) {
    // A commit that the store has not confirmed counts as soon as it is slower than those before it.
    const waitingMs = room.commits?.waiting_ms ?? 0;
    summary.show(
      count(room.total_members) + (filtered ? ' found' : ''),
      count(room.total_entities),
      room.tick_rate ? count(room.tick) : 'No ticks',
      rate(room.tick_rate || null),
      room.commits ? count(room.commits.count) : 'Not saved',
      millis(room.commits && Math.max(room.commits.slowest_ms, waitingMs)),
    );
    ticks.element.hidden = !room.tick_rate;
    commits.element.hidden = !room.commits;
    times.hidden = !room.tick_rate && !room.commits;
    ticks.add(room.tick_ms);
    commits.add(room.commits && Math.max(room.commits.recent_ms, waitingMs));
  }

  return {
    element: box('stack', summary.element, times),
    show,
    dispose: () => [ticks, commits].forEach((plot) => plot.dispose()),
  };
}
