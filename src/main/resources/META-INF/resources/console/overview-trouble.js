/** @import { Facts, Section } from './overview.js' */
import { card, el, setText } from './dom.js';
import { count, sentence } from './format.js';

/**
 * What is wrong with the store, at the top of the page.
 * @returns {Section}
 */
export function troubleSection() {
  const lines = el('p', { className: 'lines', role: 'alert' });
  const element = card('Store trouble', lines);
  element.classList.add('trouble');
  return {
    element,
    show(facts) {
      const troubles = troublesIn(facts);
      element.hidden = troubles.length === 0;
      setText(lines, troubles.join('\n'));
    },
  };
}

/** @param {Facts} facts */
function troublesIn({ overview, store }) {
  const { problem, stuck_writes, failed_writes, set_aside, data_problems } = overview.load.store;
  return [
    problem && `The store cannot write: ${problem}. Answers and messages wait until it can.`,
    store.problem && sentence(store.problem),
    stuck_writes && `Writes that are being tried again: ${count(stuck_writes)}.`,
    failed_writes && `Writes that failed in the last minute: ${count(failed_writes)}.`,
    set_aside && `Rooms that could not be loaded, and were set aside: ${count(set_aside)}. The log says where.`,
    data_problems &&
      `Kinds of value that cannot be stored, or are unknown: ${count(data_problems)}. The log names each.`,
  ].filter(Boolean);
}
