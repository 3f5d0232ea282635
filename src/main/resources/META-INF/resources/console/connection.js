/** @import { Member } from './api.js' */
/** @import { Shell } from './console.js' */
import { commands, confirmed } from './actions.js';
import { box, button, el, field, form, setBadge, setText } from './dom.js';
import { bytes, bytesPerSecond, millis, percent } from './format.js';
import { Plot } from './plot.js';

/** @typedef {{ endpoint: string, room: string, member: string }} Address */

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
  const title = el('h2', {}, address.member);
  const state = el('span', { role: 'status' });
  const roundTrip = new Plot(['Round trip'], millis, 10);
  const loss = new Plot(['Loss'], percent, 0.1);
  const traffic = new Plot(['Sent', 'Received'], bytesPerSecond, 100);
  const buffered = new Plot(['Buffered'], bytes, 100);
  const plots = [roundTrip, loss, traffic, buffered];
  const acting = commands(shell);
  const controls = box(
    'row apart fields',
    ...(shell.demo ? [faultControls(acting, address)] : []),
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
      setText(title, member.name);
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
