import { el, field } from './dom.js';
import { reasonOf } from './format.js';
import { parse } from './json.js';

const MIN_ROWS = 4;
const MAX_ROWS = 12;

/**
 * A text area that keeps its form from being submitted until it holds JSON. Ctrl+Enter submits.
 * @param {string} caption
 */
export function jsonEditor(caption) {
  const area = el('textarea', { className: 'code', spellcheck: false, autocapitalize: 'off' });
  area.oninput = () => {
    try {
      parse(area.value);
      area.setCustomValidity('');
    } catch (error) {
      area.setCustomValidity(`This is not JSON: ${reasonOf(error)}`);
    }
  };
  area.onkeydown = (event) => {
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) area.form?.requestSubmit();
  };
  return {
    element: field(caption, area),
    read: () => parse(area.value),
    /** @param {unknown} example */
    fill(example) {
      area.value = JSON.stringify(example ?? null, null, 2);
      area.rows = Math.max(MIN_ROWS, Math.min(MAX_ROWS, area.value.split('\n').length));
      area.setCustomValidity('');
    },
  };
}
