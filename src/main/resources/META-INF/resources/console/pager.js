import { box, button, el, setText } from './dom.js';
import { count } from './format.js';

export const PAGE_ROWS = 25;

/** Which page of a list to ask the server for, and the controls that choose it. */
export class Pager {
  offset = 0;
  limit = PAGE_ROWS;
  #total = 0;
  #changed;
  #range = el('span', { className: 'muted' });
  #previous = button('Previous', () => this.#turnTo(this.offset - this.limit));
  #next = button('Next', () => this.#turnTo(this.offset + this.limit));
  element = box('row end', this.#range, this.#previous, this.#next);

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
    this.element.hidden = true;
  }

  /**
   * A search box that starts again from the first page.
   * @param {string} label
   */
  filter(label) {
    return el('input', { type: 'search', placeholder: label, ariaLabel: label, oninput: () => this.restart() });
  }

  restart() {
    this.#turnTo(0);
  }

  /** @param {number} total if the list has shrunk to before this page, the pager turns to the last one */
  show(total) {
    this.#total = total;
    if (this.offset > this.#lastOffset) this.#turnTo(this.#lastOffset);
    const end = Math.min(this.offset + this.limit, total);
    setText(this.#range, `${count(this.offset + 1)}–${count(end)} of ${count(total)}`);
    // A button that is really disabled would drop the focus.
    this.#previous.ariaDisabled = String(this.offset === 0);
    this.#next.ariaDisabled = String(end === total);
    this.element.hidden = total <= this.limit;
  }

  get #lastOffset() {
    return Math.floor(Math.max(this.#total - 1, 0) / this.limit) * this.limit;
  }

  /** @param {number} offset */
  #turnTo(offset) {
    this.offset = Math.max(0, Math.min(offset, this.#lastOffset));
    this.#changed();
  }
}
