import { hasStatus, token, UNAUTHORIZED } from './api.js';
import { el, field, form } from './dom.js';
import { reasonOf } from './format.js';

/**
 * @param {boolean} expired whether the server has just refused a token that it took before
 * @param {() => Promise<unknown>} enter tries the stored token
 * @returns {import('./console.js').View}
 */
export function signInView(expired, enter) {
  const input = el('input', { type: 'password', required: true, autocomplete: 'current-password' });
  const problem = el('p', { className: 'bad', role: 'alert' }, expired ? 'The server no longer takes that token.' : '');

  async function submit() {
    token.set(input.value.trim());
    try {
      await enter();
    } catch (error) {
      token.forget();
      problem.textContent = hasStatus(error, UNAUTHORIZED) ? 'That is not the admin token.' : reasonOf(error);
      input.select();
    }
  }

  const setting = el('code', {}, 'statewire.console.token');
  const element = form(
    'card stack sign-in',
    submit,
    el('h1', {}, 'Sign in'),
    el('p', { className: 'muted' }, 'Enter the value of ', setting, '. It is kept until this tab closes.'),
    field('Admin token', input),
    problem,
    el('button', { className: 'primary' }, 'Sign in'),
  );
  return { element };
}
