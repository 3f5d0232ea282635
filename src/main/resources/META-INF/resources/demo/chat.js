// The page of ChatRoom.java: messages, presence, and what became of each send.
/** @import { Delivery } from '../statewire/statewire.js' */
import { badge, byId, make, name } from './dom.js';
import { join, nickname } from './session.js';

const MAX_LINES = 200;
const TICKS = { sending: 'waiting', sent: '✓', delivered: '✓✓', not_sent: 'not sent', unknown: 'may be lost' };

const lines = byId('lines');
const input = byId('text', HTMLInputElement);
const send = byId('send', HTMLButtonElement);
/** @type {HTMLElement[]} Our own lines that the room has yet to repeat, oldest first. */
let unsaid = [];

const chat = await join('chat', { nickname });
send.disabled = false;
chat.onState((state) => (send.disabled = state === 'closed'));

chat.on('Said', ({ id, who, text }) => {
  const mine = id === chat.id ? unsaid.shift() : undefined;
  show(lines, mine ?? make('li', {}, name(who), text ?? ''));
  if (lines.childElementCount > MAX_LINES) lines.firstElementChild?.remove();
});

chat.on('People', (/** @type {{ people: { id: string, nickname: string, connected: boolean }[] }} */ { people }) => {
  const rows = people.map(({ id, nickname, connected }) =>
    make('li', {}, name(nickname), connected ? badge(id === chat.id ? 'you' : 'here', 'good') : badge('away', 'warn')),
  );
  byId('people').replaceChildren(...rows);
});

// A new member is sent the history again.
chat.onSessionLost(() => lines.replaceChildren());

byId('say').addEventListener('submit', (event) => {
  event.preventDefault();
  const delivery = chat.send('Say', { text: input.value });
  const line = make('li', { className: 'mine' }, input.value, ticksOf(delivery));
  unsaid.push(line);
  delivery.delivered.catch(() => (unsaid = unsaid.filter((other) => other !== line)));
  show(byId('unsaid'), line);
  input.value = '';
});

/** @param {Delivery} delivery */
function ticksOf(delivery) {
  const ticks = make('span', { role: 'img' });
  const update = () => {
    const { status, error } = delivery;
    ticks.textContent = TICKS[status];
    ticks.title = ticks.ariaLabel = error?.message ?? status;
    ticks.className = `ticks ${error ? 'bad' : status === 'delivered' ? 'good' : 'muted'}`;
    if (status === 'sending') requestAnimationFrame(update);
  };
  update();
  delivery.delivered.then(update, update);
  return ticks;
}

/**
 * Adds a line, and scrolls to it unless the reader has gone back to older ones.
 * @param {HTMLElement} list
 * @param {HTMLElement} line
 */
function show(list, line) {
  const scroller = byId('scroller');
  const atEnd = scroller.scrollHeight - scroller.scrollTop - scroller.clientHeight < 40;
  list.append(line);
  if (atEnd || list !== lines) scroller.scrollTop = scroller.scrollHeight;
}
