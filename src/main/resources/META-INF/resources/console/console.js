// Shows the view that the URL's fragment names, and keeps it fresh.
/** @import { Overview } from './api.js' */
import { get, hasStatus, token, UNAUTHORIZED } from './api.js';
import { setText } from './dom.js';
import { reasonOf, sentence } from './format.js';
import { overviewView } from './overview.js';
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
 * @property {Overview} overview the latest, which says what the server has and allows
 * @property {() => Promise<void>} reload fetches the overview again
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
    else if (!find('#problem').hidden) await shell?.reload(); // It may have been restarted with other settings.
    await view?.refresh?.();
    find('#problem').hidden = true;
  } catch (error) {
    const refused = hasStatus(error, UNAUTHORIZED);
    if (refused) askForToken();
    else
      setText(
        find('#problem'),
        `${sentence(reasonOf(error))} ${view ? 'What is shown may be out of date. ' : ''}Trying again…`,
      );
    find('#problem').hidden = refused;
  }
}

async function enter() {
  /** @type {Shell} */
  const entered = {
    overview: await get('overview'),
    async reload() {
      entered.overview = await get('overview');
      showLinks(entered.overview);
    },
    refresh: () => poller.now(),
  };
  shell = entered;
  showLinks(entered.overview);
  route(entered);
}

/** @param {Overview} overview */
function showLinks({ demo, feed }) {
  find('#demos').hidden = !demo;
  find('[href="#release"]').hidden = !feed.enabled;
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
  const [, asked, search] = /^#?([^?]*)(.*)/.exec(location.hash) ?? [];
  const query = new URLSearchParams(search);
  const [endpoint, room] = [query.get('endpoint') ?? '', query.get('name')];
  const links = [...find('#views').querySelectorAll('a')];
  const name = links.some((link) => link.hash === `#${asked}` && !link.hidden) ? asked : 'overview';
  if (asked && asked !== name) history.replaceState(null, '', `#${name}`);

  if (name === 'rooms' && endpoint && room) show(roomView(shell, endpoint, room, query.get('member')));
  else if (name === 'rooms') show(roomsView(shell, endpoint));
  else if (name === 'playground') show((playground ??= playgroundView(shell)));
  else if (name === 'release') show(releaseView(shell));
  else show(overviewView(shell));
  links.forEach((link) => (link.ariaCurrent = link.hash === `#${name}` ? 'page' : null));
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
