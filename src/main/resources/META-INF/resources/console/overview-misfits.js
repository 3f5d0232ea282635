/** @import { Misfit } from './api.js' */
/** @import { Shell } from './console.js' */
/** @import { Section } from './overview.js' */
import { commands, RESET } from './actions.js';
import { box, button, card, el } from './dom.js';

/**
 * In dev mode, the rooms whose saved state does not fit the reloaded code.
 * @param {Shell} shell
 * @returns {Section}
 */
export function misfitsSection(shell) {
  const resets = commands(shell);
  const list = box('stack');
  const advice = `Edit the code so that it fits, or reset. ${RESET}`;
  const element = card(
    'Saved state that does not fit the new code',
    box('row apart', el('p', {}, advice), button('Reset all', resetAll, 'danger')),
    list,
    resets.element,
  );
  element.classList.add('trouble');
  let drawn = '';

  /** @param {Misfit} misfit */
  function reset({ endpoint, room }) {
    return resets.run('reset', { endpoint, room }, `${endpoint}/${room} was reset.`);
  }

  async function resetAll() {
    for (const misfit of shell.overview.misfits) await reset(misfit);
  }

  /** @param {Misfit} misfit */
  function row(misfit) {
    const standing = misfit.held ? ' waits, since it cannot be loaded:' : ' runs without a part of it:';
    const title = el('p', {}, el('strong', {}, `${misfit.endpoint}/${misfit.room}`), standing);
    return box(
      '',
      box(
        'row apart',
        title,
        button('Reset', () => reset(misfit)),
      ),
      el('p', { className: 'lines muted' }, misfit.problems.join('\n')),
    );
  }

  return {
    element,
    show({ overview: { misfits } }) {
      element.hidden = misfits.length === 0;
      // Only at a change, so that a button keeps the focus.
      const next = JSON.stringify(misfits);
      if (next !== drawn) list.replaceChildren(...misfits.map(row));
      drawn = next;
    },
  };
}
