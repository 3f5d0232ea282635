/** @import { Usage } from './api.js' */
/** @import { Section } from './overview.js' */
import { card, el } from './dom.js';
import { bytes, count } from './format.js';
import { liveTable } from './table.js';

/** @type {Record<string, [title: string, format: (value: number) => string]>} */
const LIMITS = {
  'room-memory': ['Room memory', bytes],
  'server-buffer': ['Buffers', bytes],
  heap: ['JVM heap', bytes],
  storage: ['Storage', bytes],
  rooms: ['Open rooms', count],
  sessions: ['Members', count],
  connections: ['Connections', count],
};

/**
 * How near the server is to each of its limits.
 * @returns {Section}
 */
export function limitsSection() {
  const table = liveTable(
    (/** @type {Usage} */ { name }) => name,
    [
      { title: 'Limit', className: 'tight label', text: ({ name }) => LIMITS[name][0] },
      {
        title: 'Share',
        className: 'share',
        // Those who hold much are refused from three quarters on.
        create: ({ name }) => el('meter', { ariaLabel: LIMITS[name][0], low: 0.75, high: 0.9, optimum: 0 }),
        update: (meter, { used, limit }) => Object.assign(meter, { value: used / Number(limit) }),
      },
      { title: 'Used', className: 'number', text: ({ name, used }) => LIMITS[name][1](used) },
      {
        title: 'Of',
        className: 'number',
        text: ({ name, limit }) => (Number.isSafeInteger(limit) ? LIMITS[name][1](Number(limit)) : 'No limit'),
      },
      { title: 'Refused', className: 'number extra', text: ({ refused }) => count(refused) },
    ],
  );
  return {
    element: card('Limits', table.element),
    show({ overview: { load }, store: { latest } }) {
      const storage = latest && load.store.saves ? [latest.storage] : [];
      table.show(
        [...load.limits, ...storage].filter(({ name }) => name in LIMITS),
        '',
      );
    },
  };
}
