// The page of CardsRoom.java. It is drawn from the replica, so an undo is only another state.
/** @import { Member } from './session.js' */
import { checkDeal } from './cards-check.js';
import { badge, byId, make, name } from './dom.js';
import { join, nickname, report } from './session.js';

/** @typedef {{ phase: string, dealtTo: string[], pile: { place: number, card: number }[] }} Table */
/** @typedef {{ place: number, cardsLeft: number }} Seat */

const RANKS = ['2', '3', '4', '5', '6', '7', '8', '9', '10', 'J', 'Q', 'K', 'A'];
const SUITS = ['♣', '♠', '♦', '♥'];

const hand = byId('hand');
const actions = [...byId('actions').querySelectorAll('button')];
/** @type {string | undefined} The last hash that this page saw while its seed was secret. */
let promised;

/** @type {Member<{ Table: Table, Seat: Seat, Guest: { nickname: string }, Hand: { cards: number[] } }>} */
const room = await join('cards', { nickname });
const { world } = room;
world.onUpdate(draw);
world.onSynced(draw);
for (const button of actions) button.addEventListener('click', () => report(room.request(button.value)));

function draw() {
  const table = world.with('Table')[0]?.components.Table;
  if (!table) return;
  const playing = world.synced && table.phase === 'PLAYING';
  /** @type {Record<string, boolean>} */
  const allowed = {
    Deal: table.phase === 'PROMISED',
    Undo: playing && table.pile.length > 0,
    Reveal: playing,
    NextRound: table.phase === 'REVEALED',
  };
  for (const button of actions) button.disabled = !world.synced || !allowed[button.value];

  const pile = table.pile.map(({ place, card }) =>
    make('li', {}, make('span', face(card)), name(table.dealtTo[place])),
  );
  byId('pile').replaceChildren(...pile);
  drawHand(playing);
  drawPlayers();
  drawShuffle(table);
}

/** @param {boolean} playing */
function drawHand(playing) {
  const focused = [...hand.children].findIndex((card) => card === document.activeElement);
  const buttons = myCards().map((card) =>
    make('button', { ...face(card), disabled: !playing, onclick: () => report(room.request('Play', { card })) }),
  );
  hand.replaceChildren(...buttons);
  hand.dataset.empty = world.self?.components.Seat ? 'You have played them all.' : 'You get cards at the next deal.';
  if (focused >= 0) (buttons[focused] ?? buttons.at(-1) ?? hand).focus();
}

function drawPlayers() {
  const rows = world.with('Guest', 'Player').map((player) => {
    const { Guest, Seat, Player } = player.components;
    const row = make('li', {}, name(Guest.nickname));
    if (player === world.self) row.append(badge('you', 'good'));
    if (!Player.connected) row.append(badge('away', 'warn'));
    row.append(make('span', { className: 'muted' }, Seat ? `holds ${Seat.cardsLeft}` : 'waiting'));
    return row;
  });
  byId('players').replaceChildren(...rows);
}

/** @param {Table} table */
async function drawShuffle({ dealtTo, pile }) {
  const { hash, seed } = world.with('Commitment')[0].components.Commitment;
  if (!seed) promised = hash;
  byId('hash').textContent = hash;
  byId('seed').textContent = seed ?? 'secret';
  if (!seed) return showVerdict('muted', 'Checked when the seed is revealed.');

  const seat = world.self?.components.Seat;
  const mine = seat ? myCards().map((card) => ({ place: seat.place, card })) : [];
  const verdict =
    promised === hash
      ? 'Fair: the seed fits the promise, and gives this deal.'
      : 'The seed gives this deal, but this page did not see the promise beforehand.';
  const result = await checkDeal({ hash, seed }, dealtTo.length, [...pile, ...mine]).catch(
    (/** @type {Error} */ error) => error,
  );
  if (byId('seed').textContent !== seed) return;
  if (result instanceof Error) return showVerdict('bad', `The check failed. ${result.message}.`);
  const rows = result.map((cards, place) =>
    make('li', {}, name(dealtTo[place]), make('span', {}, cards.map(label).join(' '))),
  );
  showVerdict(promised === hash ? 'good' : 'warn', verdict, rows);
}

/**
 * @param {string} className
 * @param {string} textContent
 * @param {HTMLElement[]} hands
 */
function showVerdict(className, textContent, hands = []) {
  Object.assign(byId('verdict'), { className, textContent });
  byId('deal').replaceChildren(...hands);
}

function myCards() {
  return world.self?.components.Hand?.cards ?? [];
}

/** @param {number} card */
function label(card) {
  return RANKS[card % RANKS.length] + SUITS[Math.floor(card / RANKS.length)];
}

/** @param {number} card */
function face(card) {
  return { className: card < 2 * RANKS.length ? 'face' : 'face red', textContent: label(card) };
}
