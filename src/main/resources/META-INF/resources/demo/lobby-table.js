// Draws one game of four in a row.
/** @import { Client } from '../statewire/statewire.js' */
import { badge, byId, make, name } from './dom.js';

/** @typedef {{ title: string, discs: number[][], turn: number, winner: number }} Board */

const ROWS = 6;

const disc = (/** @type {number | undefined} */ side) => make('span', { className: `disc side-${side ?? 0}` });

/**
 * @param {Client} client
 * @param {(action: () => Promise<unknown>) => unknown} attempt shows a failure
 */
export function showTable(client, attempt) {
  const { world, code } = client;
  byId('invitation').hidden = !code;
  byId('code').textContent = code ? `${code.slice(0, 3)} ${code.slice(3)}` : '';
  byId('leave').onclick = () => client.close();
  byId('board').replaceChildren();

  const showState = () =>
    byId('state').replaceChildren(badge(client.state, client.state === 'connected' ? 'good' : 'warn'));
  client.onState(showState);
  showState();

  world.onUpdate(() => {
    const board = /** @type {Board | undefined} */ (world.with('Board')[0]?.components.Board);
    if (!board || client.state === 'closed') return;
    const sides = world.with('Side').sort((one, other) => one.components.Side.number - other.components.Side.number);
    const names = new Map(
      sides.map(({ components }) => [components.Side.number, components.Player?.name ?? 'The bot']),
    );
    const own = world.self?.components.Side?.number;
    const mayMove = own !== undefined && sides.length === 2 && (board.turn === own || board.turn === 0);

    byId('table-title').textContent = board.title;
    byId('turn').textContent = headline(board, names, own);
    byId('sides').replaceChildren(
      ...sides.map(({ components: { Side, Player } }) =>
        make(
          'li',
          {},
          disc(Side.number),
          name(names.get(Side.number)),
          Side.number === own ? badge('you', 'good') : Player?.connected === false ? badge('away', 'warn') : '',
          make('b', { className: 'wins' }, String(Side.wins)),
        ),
      ),
    );
    board.discs.forEach((discs, column) => {
      // The buttons stay, so that the keyboard keeps its place.
      const button =
        byId('board').children[column] ??
        byId('board').appendChild(
          make('button', {
            ariaLabel: `Column ${column + 1}`,
            onclick: () => button.ariaDisabled === 'false' && attempt(() => client.request('Drop', { column })),
          }),
        );
      button.ariaDisabled = String(!mayMove || (board.turn !== 0 && discs.length === ROWS));
      button.replaceChildren(...Array.from({ length: ROWS }, (_, row) => disc(discs[row])));
    });
  });
}

/**
 * @param {Board} board
 * @param {Map<number, string>} names by side
 * @param {number | undefined} own
 */
function headline({ turn, winner }, names, own) {
  if (names.size < 2) return 'Waiting for an opponent.';
  if (turn !== 0) return turn === own ? 'Your turn.' : `${names.get(turn)} to move.`;
  const result = winner === 0 ? 'A draw.' : winner === own ? 'You win!' : `${names.get(winner)} wins.`;
  return own === undefined ? result : `${result} Press any column to play again.`;
}
