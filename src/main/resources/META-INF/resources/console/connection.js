/** @import { Member } from './api.js' */
/** @import { Shell } from './console.js' */
import { commands, confirmed } from './actions.js';
import { box, button, el, field, form, setBadge, setText } from './dom.js';
import { Plot } from './plot.js';

/** @typedef {{ endpoint: string, room: string, member: string }} Address */

/** @param {Member} member which has no display name on a node of an earlier release */
export function nameOf(member) {
  return member.display_name ?? member.name;
}

/**
 * @param {Element} badge
 * @param {Member} member
 */
export function showTransport(badge, { transport }) {
  setBadge(badge, transport ?? 'away', transport ? 'good' : 'warn');
}

/**
 * One member's plots, and what can be done to the member.
 * @param {Shell} shell
 * @param {Address} address
 */
export function connectionPanel(shell, address) {
  const title = el('h2', {}, 'Member');
  const state = el('span', { role: 'status' });
  const roundTrip = new Plot(['Round trip'], 'millis');
  const loss = new Plot(['Loss'], 'percent');
  const traffic = new Plot(['Sent', 'Received'], 'bytesPerSecond');
  const buffered = new Plot(['Buffered'], 'bytes');
  const plots = [roundTrip, loss, traffic, buffered];
  const acting = commands(shell);
  const controls = box(
    'row apart fields',
    ...(shell.overview.controls.includes('impair') ? [faultControls(acting, address)] : []),
    button('Kick', kick, 'danger'),
  );
  const element = el(
    'section',
    { className: 'card stack', ariaLabel: 'Connection', tabIndex: -1 },
    box('row', title, state, el('span', { className: 'code muted' }, `id ${address.member}`)),
    box('columns', ...plots.map((plot) => plot.element)),
    controls,
    acting.element,
  );

  async function kick() {
    if (await confirmed(`Kick ${title.textContent}?`, 'The session ends. This is no ban.', 'Kick')) {
      await acting.run('kick', address, 'Kicked.');
    }
  }

  /** @param {Member | undefined} member undefined if it is not in the room */
  function show(member) {
    controls.hidden = !member;
    if (member) {
      setText(title, nameOf(member));
      showTransport(state, member);
    } else {
      setBadge(state, 'not in the room', 'bad');
    }
    const link = member?.connected ? member : undefined;
    roundTrip.add(link?.round_trip_ms);
    loss.add(link?.loss);
    traffic.add(link?.sent_bytes_per_second, link?.received_bytes_per_second);
    buffered.add(member?.buffered_bytes);
  }

  return { id: address.member, element, show, dispose: () => plots.forEach((plot) => plot.dispose()) };
}

/**
 * @param {ReturnType<typeof commands>} acting
 * @param {Address} address
 */
function faultControls(acting, address) {
  const latency = el('input', { type: 'number', min: '0', max: '2000', required: true, value: '200' });
  const loss = el('input', { type: 'number', min: '0', max: '100', required: true, value: '10' });
  const impair = () =>
    acting.run(
      'impair',
      { ...address, latency_ms: latency.valueAsNumber, loss: loss.valueAsNumber / 100 },
      `Added ${latency.value} ms and ${loss.value}% loss each way, until this client reconnects.`,
    );
  return form(
    'row fields',
    impair,
    field('Latency (ms)', latency),
    field('Loss (%)', loss),
    el('button', {}, 'Impair'),
    button('Cut', () => acting.run('cut', address, 'Cut the link. The session waits for the client to resume.')),
  );
}
