/** @import { Feed, Poll } from './api.js' */
/** @import { Shell, View } from './console.js' */
import { commands } from './actions.js';
import { box, button, card, el, field, figures, form, setBadge, setText } from './dom.js';
import { count, time, words } from './format.js';
import { liveTable } from './table.js';

/** @typedef {Poll & { times: number, since: string }} Run the latest of some polls in a row that ended alike */

const ARENA_SPEED = 160;
/** @type {Record<string, string>} */
const TONES = { accepted: 'good', ignored: 'warn', invalid: 'bad', failed: 'bad' };

/**
 * @param {Shell} shell
 * @returns {View}
 */
export function releaseView(shell) {
  const summary = figures('Current version', 'Invalid packages', 'Failed polls in a row', 'Last poll');
  const feedFacts = facts();
  const checking = commands(shell);
  const check = button('Check now', () => checking.run('check-feed', {}, 'Asked for a poll.'));
  const polls = pollTable();
  const feedCard = card('Feed', feedFacts.element, box('row', check, checking.element));
  const element = box(
    'stack',
    el('h1', {}, 'Release'),
    summary.element,
    box('columns', feedCard, ...(shell.overview.controls.includes('publish') ? [publishCard(shell)] : [])),
    card('Recent polls', polls.element),
  );

  async function refresh() {
    await shell.reload();
    const { info, feed, polls: recent } = shell.overview;
    const last = recent.length ? time(recent[0].at) : 'Never';
    summary.show(info.current_version, count(info.count_invalid_packages), count(feed.consecutive_failures), last);
    feedFacts.show(feed);
    polls.show(runsOf(recent), 'No poll has ended yet.');
  }

  return { element, refresh };
}

function facts() {
  const [url, product, key] = [el('dd'), el('dd'), el('dd', { className: 'code' })];
  const unsaved = el('p', { className: 'bad', role: 'alert' });
  const term = (/** @type {string} */ text) => el('dt', {}, text);
  const list = el('dl', { className: 'facts' }, term('URL'), url, term('Product'), product, term('Signed by'), key);
  return {
    element: box('stack', list, unsaved),
    /** @param {Feed} feed */
    show(feed) {
      setText(url, feed.url ?? '–');
      setText(product, feed.accepted?.product ?? 'No package accepted yet');
      setText(key, feed.accepted?.key_fingerprint ?? '–');
      setText(unsaved, feed.save_error ? `The state is not saved: ${feed.save_error}` : '');
    },
  };
}

/** @param {Shell} shell */
function publishCard(shell) {
  const speed = el('input', { type: 'number', min: '1', max: '10000', required: true, value: String(ARENA_SPEED) });
  const publishing = commands(shell);
  const publish = (/** @type {string} */ kind, /** @type {string} */ expected) =>
    speed.reportValidity() &&
    publishing.run('publish', { kind, speed: speed.valueAsNumber }, `Published. The server should ${expected}.`);
  return card(
    'Publish to the mock feed',
    el('p', { className: 'muted' }, 'A valid release changes the speed of the running ', arenaLink(), '.'),
    form(
      'row fields',
      () => publish('valid', 'accept it'),
      field('Arena speed', speed),
      el('button', { className: 'primary' }, 'Publish valid'),
      button('Tampered', () => publish('tampered', 'count it as invalid')),
      button('Older', () => publish('older', 'ignore it')),
    ),
    publishing.element,
  );
}

function arenaLink() {
  return el('a', { href: '../demo/arena.html', target: '_blank' }, 'arena');
}

function pollTable() {
  return liveTable(
    (/** @type {Run} */ run) => run.since,
    [
      { title: 'Time', className: 'tight', text: (run) => time(run.at) },
      {
        title: 'Outcome',
        className: 'tight',
        update: (badge, { outcome, times }) =>
          setBadge(badge, words(outcome) + (times > 1 ? ` ×${times}` : ''), TONES[outcome]),
      },
      { title: 'Reason', text: ({ reason, detail }) => [reason && words(reason), detail].filter(Boolean).join(': ') },
    ],
  );
}

/**
 * Folds repeats, which would otherwise push the one poll that matters out of sight.
 * @param {Poll[]} polls newest first
 */
function runsOf(polls) {
  /** @type {Run[]} */
  const runs = [];
  for (const poll of polls) {
    const run = runs.at(-1);
    if (run?.outcome === poll.outcome && run.reason === poll.reason && run.detail === poll.detail) {
      run.times++;
      run.since = poll.at;
    } else {
      runs.push({ ...poll, times: 1, since: poll.at });
    }
  }
  return runs;
}
