// The overview's figures of load: now, over the last minute, and by endpoint.
/** @import { EndpointLoad, Sample } from './api.js' */
/** @import { Section } from './overview.js' */
import { box, card, el, figures } from './dom.js';
import { bytesPerSecond, count, millis, rate } from './format.js';
import { roomsHref } from './links.js';
import { Plot } from './plot.js';
import { liveTable } from './table.js';

/** The server counts no further. */
const MAX_SLEEPING = 10_000;

/** @returns {Section} */
export function summarySection() {
  const { element, show } = figures(
    'Open rooms',
    'Sleeping rooms',
    'Members',
    'Connections',
    'Tick time',
    'Commit time',
  );
  return {
    element,
    show: ({ overview: { rooms, connections, load }, store }) =>
      show(
        count(rooms),
        sleeping(store.latest && Object.values(store.latest.sleeping)),
        count(load.members),
        count(connections),
        millis(load.tick_ms),
        load.store.saves ? millis(load.commit_ms) : 'Not saved',
      ),
  };
}

/** @param {number[] | undefined} counts one for each endpoint */
function sleeping(counts) {
  if (!counts) return count(null);
  const sum = counts.reduce((sum, each) => sum + Math.min(each, MAX_SLEEPING), 0);
  return count(sum) + (counts.some((each) => each > MAX_SLEEPING) ? '+' : '');
}

/** @returns {Section} */
export function plotsSection() {
  const commits = new Plot(['Commit time'], 'millis');
  /** @type {[Plot, (sample: Sample) => (number | null)[]][]} */
  const plots = [
    [new Plot(['Members', 'Connections'], 'count'), (s) => [s.members, s.connections]],
    [new Plot(['Room memory', 'Buffers'], 'bytes'), (s) => [s.room_memory_bytes, s.buffered_bytes]],
    [new Plot(['Messages sent', 'Received'], 'rate'), ({ per_second: s }) => [s.messages_out, s.messages_in]],
    [new Plot(['Bytes sent', 'Received'], 'bytesPerSecond'), ({ per_second: s }) => [s.bytes_out, s.bytes_in]],
    [new Plot(['Tick time'], 'millis'), (s) => [s.tick_ms]],
    [commits, (s) => [s.commit_ms]],
  ];
  return {
    element: card('The last minute', box('columns', ...plots.map(([plot]) => plot.element))),
    show({ overview: { load } }) {
      commits.element.hidden = !load.store.saves;
      for (const [plot, valuesOf] of plots) {
        plot.show(load.history.map((sample) => ({ at: -sample.age_ms / 1000, values: valuesOf(sample) })));
      }
    },
    dispose: () => plots.forEach(([plot]) => plot.dispose()),
  };
}

/** @returns {Section} */
export function endpointsSection() {
  const table = liveTable(
    (/** @type {EndpointLoad & { asleep: number[] | undefined }} */ { name }) => name,
    [
      { title: 'Endpoint', create: ({ name }) => el('a', { href: roomsHref(name) }, name) },
      { title: 'Open', className: 'number', text: ({ rooms }) => count(rooms) },
      { title: 'Sleeping', className: 'number', text: ({ asleep }) => sleeping(asleep) },
      { title: 'Members', className: 'number', text: ({ members }) => count(members) },
      {
        title: 'Messages',
        className: 'number extra',
        text: ({ per_second: traffic }) => rate(traffic.messages_in + traffic.messages_out),
      },
      {
        title: 'Bytes',
        className: 'number extra',
        text: ({ per_second: traffic }) => bytesPerSecond(traffic.bytes_in + traffic.bytes_out),
      },
      { title: 'Tick time', className: 'number extra', text: ({ tick_ms }) => millis(tick_ms) },
      { title: 'Commit time', className: 'number extra', text: ({ commit_ms }) => millis(commit_ms) },
    ],
  );
  return {
    element: card('Rooms by endpoint', table.element),
    show({ overview, store: { latest } }) {
      const rows = overview.load.endpoints.map((load) => ({
        ...load,
        asleep: latest && [latest.sleeping[load.name] ?? 0],
      }));
      table.show(rows, 'This server has no endpoints.');
    },
  };
}
