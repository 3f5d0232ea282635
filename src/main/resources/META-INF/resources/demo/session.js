// What every demo has: a nickname, a room, and the bar that shows the connection.
/** @import { Client, Endpoint, Reason, State } from '../statewire/statewire.js' */
import { connect, signIn } from '../statewire/statewire.min.js';
import { make } from './dom.js';

/**
 * A client whose world has these components.
 * @template Components
 * @typedef {Client<Omit<Endpoint, 'components'> & { components: Components & {} }>} Member
 */

const ANIMALS = ['Otter', 'Heron', 'Lynx', 'Gecko', 'Marten', 'Puffin', 'Ibex', 'Newt'];
const TONES = { connecting: 'muted', disconnected: 'warn', connected: 'good', reconnecting: 'warn', closed: 'bad' };

const pick = (/** @type {number} */ bound) => Math.floor(Math.random() * bound);
const room = new URLSearchParams(location.search).get('room') || 'lobby';

/** Each tab has its own, and keeps it through a reload. */
export const nickname = sessionStorage.getItem('nickname') ?? `${ANIMALS[pick(ANIMALS.length)]} ${10 + pick(90)}`;
sessionStorage.setItem('nickname', nickname);

/** @type {Member<any> | undefined} */
let member;

const status = make('span', { id: 'state', role: 'status' });
const resumes = make('span', { id: 'resumes', className: 'muted' });
const cut = make('button', { disabled: true }, 'Cut my link');
const problem = make('p', { id: 'problem', className: 'bad', role: 'alert' });
const field = make('input', { value: nickname, ariaLabel: 'Nickname', required: true, maxLength: 32 });
const rename = make('form', { className: 'row' }, field, make('button', {}, 'Rename'));
const another = make('a', { href: location.href, target: '_blank' }, 'Open another tab');
const bar = make('div', { className: 'session card row' }, rename, resumes, status, cut, another);
document.querySelector('main')?.prepend(bar, problem);

rename.addEventListener('submit', (event) => {
  event.preventDefault();
  sessionStorage.setItem('nickname', field.value);
  // A reload alone would go on as the same member, under the old name.
  member?.close();
  location.reload();
});

/**
 * Joins the page's room. If that fails, the bar says why and the promise stays pending, so the page goes no further.
 * @param {string} endpoint
 * @param {object} [message] the connect message; with none, the nickname goes in a guest's token
 * @returns {Promise<Member<any>>}
 */
export async function join(endpoint, message) {
  const enter = async () =>
    connect(`../ws/${endpoint}/${encodeURIComponent(room)}`, {
      connectMessage: message,
      token: message ? undefined : await guestToken(endpoint),
      onState: showState,
    });
  const client = await enter().catch((error) => {
    showState('closed', error);
    return /** @type {Promise<never>} */ (new Promise(() => {}));
  });

  let count = 0;
  client.onResume(() => (resumes.textContent = `Resumed ${++count}×`));
  client.onSessionLost(() => (resumes.textContent = 'Joined as a new member'));
  cut.addEventListener('click', () => askConsole('cut', { endpoint, room, member: client.id }));
  return (member = client);
}

/**
 * The tab's own guest; undefined if the server has no guests.
 * @param {string} endpoint
 */
async function guestToken(endpoint) {
  const player = await signIn(`../ws/${endpoint}`, { name: nickname, storage: sessionStorage });
  if (player.token && player.name !== nickname) await player.rename(nickname);
  player.close();
  return player.token;
}

/**
 * @param {State} state
 * @param {Reason | undefined} reason
 */
function showState(state, reason) {
  status.textContent = state;
  status.className = `badge ${TONES[state]}`;
  cut.disabled = state === 'closed' || state === 'connecting' || state === 'disconnected';
  if (state === 'closed' && reason?.code !== 'left') {
    problem.textContent = `Not in the room: ${reason?.message || reason?.code}. Reload to try again.`;
  }
}

/**
 * Shows the failure of something that the user asked for, or clears the last one.
 * @param {Promise<unknown>} action
 */
export function report(action) {
  return action.then(
    () => void (problem.textContent = ''),
    (error) => void (problem.textContent = `That did not work: ${error.message}`),
  );
}

/**
 * Uses one of the controls that the console has in a demo.
 * @param {string} action
 * @param {object} body
 */
export function askConsole(action, body) {
  const request = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) };
  return report(
    fetch(`../api/console/${action}`, request).then(({ ok, status }) => {
      if (!ok) throw new Error(`the console answered ${status}`);
    }),
  );
}
