/** @import { Overview, Queue, Store } from './api.js' */
/** @import { Shell, View } from './console.js' */
import { get } from './api.js';
import { box, el, setText } from './dom.js';
import { limitsSection } from './overview-limits.js';
import { endpointsSection, plotsSection, summarySection } from './overview-load.js';
import { misfitsSection } from './overview-misfits.js';
import { queuesSection } from './overview-queues.js';
import { troubleSection } from './overview-trouble.js';
import { Sideline } from './sideline.js';

/**
 * What the sections are drawn from. The sidelines need the store, and the rest is shown whether or not that answers.
 * @typedef {{ overview: Overview, store: Sideline<Store>, queues: Sideline<Queue[]> }} Facts
 *
 * @typedef {object} Section
 * @property {HTMLElement} element which hides itself while it has nothing to say
 * @property {(facts: Facts) => void} show
 * @property {() => void} [dispose]
 */

/**
 * @param {Shell} shell
 * @returns {View}
 */
export function overviewView(shell) {
  /** @type {Section[]} From the top of the page down. */
  const sections = [
    misfitsSection(shell),
    troubleSection(),
    summarySection(),
    plotsSection(),
    endpointsSection(),
    queuesSection(),
    limitsSection(),
  ];
  const scope = el('p', { className: 'muted' });
  const store = new Sideline(() => get('store'), show);
  const queues = new Sideline(() => get('queues'), show);
  let shown = true;

  function show() {
    if (!shown) return;
    const { overview } = shell;
    setText(
      scope,
      overview.clustered
        ? 'The load is that of the node which answers. Sleeping rooms and queues are the cluster’s.'
        : '',
    );
    sections.forEach((section) => section.show({ overview, store, queues }));
  }

  async function refresh() {
    store.update();
    queues.update();
    await shell.reload();
    show();
  }

  function dispose() {
    shown = false;
    sections.forEach((section) => section.dispose?.());
  }

  show();
  const element = box('stack', el('h1', {}, 'Overview'), scope, ...sections.map((section) => section.element));
  return { element, refresh, dispose };
}
