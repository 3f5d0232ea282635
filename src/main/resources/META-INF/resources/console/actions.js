import { post } from './api.js';
import { box, el } from './dom.js';
import { reasonOf } from './format.js';

/** What a reset does. */
export const RESET = 'A reset ends a room. Its members join a new one, or are sent out if only a queue may make it.';

/**
 * Posts commands, and says in one line how the last one went.
 * @param {import('./console.js').Shell} shell
 */
export function commands(shell) {
  const element = el('p', { role: 'status' });
  return {
    element,
    /**
     * @param {string} path
     * @param {object} body
     * @param {string} done what to say if it works
     */
    async run(path, body, done) {
      Object.assign(element, { className: 'muted', textContent: 'Working…' });
      try {
        await post(path, body);
        element.textContent = done;
      } catch (error) {
        Object.assign(element, { className: 'bad', textContent: `That failed: ${reasonOf(error)}` });
      }
      shell.refresh();
    },
  };
}

/**
 * Asks in a modal dialog. Cancel has the focus, and Escape cancels too.
 * @param {string} question
 * @param {string} consequence
 * @param {string} verb
 * @returns {Promise<boolean>}
 */
export function confirmed(question, consequence, verb) {
  const answers = box(
    'row end',
    el('button', { autofocus: true }, 'Cancel'),
    el('button', { className: 'danger', value: 'yes' }, verb),
  );
  const dialog = el(
    'dialog',
    { className: 'card', ariaLabel: question },
    el('form', { method: 'dialog', className: 'stack' }, el('h2', {}, question), el('p', {}, consequence), answers),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === 'yes');
    };
  });
}
