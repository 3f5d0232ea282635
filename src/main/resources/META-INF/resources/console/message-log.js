import { box, el, setBadge } from './dom.js';
import { time } from './format.js';

const MAX_ENTRIES = 100;
const MAX_CHARS = 2000;

/**
 * The latest messages, newest first.
 * @param {string} whenEmpty
 */
export function messageLog(whenEmpty) {
  const list = el('ol', { className: 'log', tabIndex: 0, hidden: true });
  const empty = el('p', { className: 'empty' }, whenEmpty);
  return {
    element: box('', list, empty),
    /**
     * @param {string} type
     * @param {string} body
     */
    add(type, body) {
      const badge = el('span');
      const note = box('code');
      const at = el('span', { className: 'muted' }, time(Date.now()));
      const head = box('row', at, el('strong', {}, type), badge);
      list.prepend(el('li', {}, head, box('code muted', shorten(body)), note));
      list.children[MAX_ENTRIES]?.remove();
      list.hidden = false;
      empty.hidden = true;
      return {
        /**
         * @param {string} status
         * @param {string} [tone]
         * @param {string} [detail]
         */
        mark(status, tone, detail = '') {
          setBadge(badge, status, tone);
          note.textContent = shorten(detail);
        },
      };
    },
  };
}

/** @param {string} text */
function shorten(text) {
  return text.length > MAX_CHARS ? `${text.slice(0, MAX_CHARS)}… (${text.length} characters)` : text;
}
