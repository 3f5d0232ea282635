// Shows the view that the URL's fragment names, and keeps it fresh.
import { get, hasStatus, token, UNAUTHORIZED } from './api.js';
import { setText } from './dom.js';
import { reasonOf } from './format.js';
import { playgroundView } from './playground.js';
import { Poller } from './poller.js';
import { releaseView } from './release.js';
import { roomView } from './room.js';
import { roomsView } from './rooms.js';
import { signInView } from './sign-in.js';

/**
 * @typedef {object} View
 * @property {HTMLElement} element
 * @property {() => Promise<void>} [refresh] fetches and shows the latest
 * @property {() => void} [dispose] called when another view takes its place
 *
 * @typedef {object} Shell
 * @property {boolean} demo whether the server offers the demo's controls
 * @property {() => void} refresh asks for the view's `refresh` ahead of its time
 */

const find = (/** @type {string} */ selector) => /** @type {HTMLElement} */ (document.querySelector(selector));
const poller = new Poller(poll);

/** @type {Shell | undefined} Undefined until the server has let the console in. */
let shell;
/** @type {View | undefined} */
let view;
/** @type {View | undefined} Kept across views, so that its connection can be watched under Rooms. */
let playground;

async function poll() {
  try {
    if (!view) await enter();
    await view?.refresh?.();
    find('#problem').hidden = true;
  } catch (error) {
    const refused = hasStatus(error, UNAUTHORIZED);
    if (refused) askForToken();
    else
      setText(find('#problem'), `${reasonOf(error)}. ${view ? 'What is shown may be out of date. ' : ''}Trying again…`);
    find('#problem').hidden = refused;
  }
}

async function enter() {
  const { demo } = await get('overview');
  shell = { demo, refresh: () => poller.now() };
  find('#demos').hidden = !demo;
  route(shell);
}

function askForToken() {
  const expired = token.get() !== null;
  token.forget();
  shell = undefined;
  show(signInView(expired, () => enter().then(() => poller.now())));
  find('main input').focus();
}

/** @param {Shell} shell */
function route(shell) {
  const [, name, search] = /^#?([^?]*)(.*)/.exec(location.hash) ?? [];
  const query = new URLSearchParams(search);
  const [endpoint, room] = [query.get('endpoint'), query.get('name')];
  if (name === 'rooms' && endpoint && room) show(roomView(shell, endpoint, room, query.get('member')));
  else if (name === 'rooms') show(roomsView(shell));
  else if (name === 'playground') show((playground ??= playgroundView()));
  else show(releaseView(shell));

  const current = name === 'rooms' || name === 'playground' ? name : 'release';
  find('#views')
    .querySelectorAll('a')
    .forEach((link) => (link.ariaCurrent = link.hash === `#${current}` ? 'page' : null));
}

/** @param {View} next */
function show(next) {
  view?.dispose?.();
  view = next;
  find('main').replaceChildren(next.element);
  find('#views').hidden = !shell;
  find('#sign-out').hidden = !token.get();
  document.title = `${find('h1').textContent} · Statewire console`;
}

addEventListener('hashchange', () => {
  if (!shell) return;
  route(shell);
  Object.assign(find('h1'), { tabIndex: -1 }).focus();
  poller.now();
});
find('#sign-out').onclick = () => {
  token.forget();
  location.reload();
};
poller.now();
