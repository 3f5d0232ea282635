// The page of FourRoom.java, from a guest's sign-in to a seat.
/** @import { Client, Listing, Ticket } from '../statewire/statewire.js' */
import { signIn } from '../statewire/statewire.min.js';
import { badge, byId, make, name } from './dom.js';
import { showTable } from './lobby-table.js';

const input = (/** @type {string} */ id) => byId(id, HTMLInputElement);
const options = () => ({ title: input('title').value, wide: input('wide').checked });
const tell = (/** @type {string} */ problem) => void (byId('problem').textContent = problem);

/** @type {Ticket | undefined} */
let ticket;
let seated = false;

// A browser is one guest. A tab that keeps its own is a second player on the same machine.
const storage = new URLSearchParams(location.search).has('another') ? sessionStorage : localStorage;
const player = await signIn('../ws/four', { guest: true, storage }).catch((error) => {
  tell(`Could not sign in: ${error.message}`);
  throw error;
});
input('name').value = player.name ?? '';
Object.assign(byId('guest'), { textContent: 'guest', className: 'badge good', title: player.id });

onSubmit('rename', () => player.rename(input('name').value));
onSubmit('create', () =>
  sit(() => (input('private').checked ? player.createPrivate(options()) : player.create(options()))),
);
onSubmit('by-code', () => sit(() => player.joinByCode(input('typed').value)));
byId('play').addEventListener('click', () => play({ options: { wide: options().wide } }));
// It takes the place of Play, and so would get the second of a double click.
byId('cancel').addEventListener('click', ({ detail }) => detail < 2 && attempt(async () => ticket?.cancel()));

if (player.wasQueued) play();
else await attempt(() => sit(() => player.rejoin()));
byId('lobby').hidden = seated;
await attempt(async () => (await player.list({ sort: ['-free', '-created'] })).onChange(showRooms));

/** @param {() => Promise<unknown>} action */
function attempt(action) {
  return action().catch((error) => tell(`That did not work: ${error.message}`));
}

/**
 * @param {string} form
 * @param {() => Promise<unknown>} action
 */
function onSubmit(form, action) {
  byId(form).addEventListener('submit', (event) => {
    event.preventDefault();
    tell('');
    attempt(action);
  });
}

/**
 * Shows the table until its client closes. Nothing else can be joined meanwhile.
 * @param {() => Promise<Client | undefined>} join
 */
async function sit(join) {
  const lock = (/** @type {boolean} */ locked) => {
    for (const id of ['rooms', 'create', 'by-code']) byId(id).inert = locked;
    byId('play', HTMLButtonElement).disabled = locked;
  };
  const show = (/** @type {boolean} */ table) => {
    seated = byId('lobby').hidden = table;
    byId('table').hidden = !table;
  };
  tell('');
  lock(true);
  const client = await join().finally(() => lock(false));
  if (!client) return;
  show(true);
  showTable(client, attempt);
  client.onState((state, reason) => {
    if (state !== 'closed') return;
    show(false);
    tell(reason?.code === 'left' ? '' : `The game has ended: ${reason?.message}`);
  });
}

/** @param {{ options: { wide: boolean } }} [seek] none to go on with the ticket from before a reload */
function play(seek) {
  const entered = (ticket = player.queue(seek));
  entered.onChange(showTicket);
  showTicket(entered);
  attempt(() =>
    sit(() => entered.match.catch((error) => (error.code === 'cancelled' ? undefined : Promise.reject(error)))),
  );
}

/** @param {Ticket} ticket */
function showTicket({ stage, progress, reason }) {
  const waits = stage === 'waiting' || stage === 'matched';
  const bot = progress ? ` A bot steps in after ${Math.ceil(progress.leftMs / 1000)} s.` : '';
  const looking = `${reason ? `At the front again: ${reason}.` : 'Looking for an opponent.'}${bot}`;
  byId('play').hidden = waits;
  byId('cancel').hidden = !waits;
  byId('ticket').textContent = stage === 'waiting' ? looking : waits ? 'Found one. Taking seats…' : '';
}

/** @param {readonly Listing<{ title: string, wide: boolean }>[]} rooms */
function showRooms(rooms) {
  const rows = rooms.map(({ room, card, players, seats, free }) => {
    const enter = (/** @type {boolean} */ spectate) => () => attempt(() => sit(() => player.join(room, { spectate })));
    return make(
      'li',
      {},
      name(card.title),
      card.wide ? badge('wide', 'muted') : '',
      make('span', { className: 'seats muted' }, `${players} of ${seats}`),
      make('button', { onclick: enter(true) }, 'Watch'),
      make('button', { onclick: enter(false), disabled: free === 0 }, 'Join'),
    );
  });
  byId('rooms').replaceChildren(...rows);
}
