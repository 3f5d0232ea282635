// Elements are built from nodes and strings, never from markup, so whatever a client names itself stays text.

/** @typedef {Node | string} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {Child[]} children
 */
export function el(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return /** @type {HTMLElementTagNameMap[Tag]} */ (element);
}

/**
 * @param {string} className
 * @param {Child[]} children
 */
export function box(className, ...children) {
  return el('div', { className }, ...children);
}

/**
 * @param {string} title
 * @param {Child[]} children
 */
export function card(title, ...children) {
  return el('section', { className: 'card stack', ariaLabel: title }, el('h2', {}, title), ...children);
}

/**
 * @param {string} caption
 * @param {HTMLElement} control
 */
export function field(caption, control) {
  control.ariaLabel = caption;
  return el('label', { className: 'field' }, caption, control);
}

/**
 * @param {string} label
 * @param {() => unknown} onclick
 * @param {string} [className]
 */
export function button(label, onclick, className = '') {
  return el('button', { type: 'button', className, onclick }, label);
}

/**
 * @param {string} className
 * @param {() => unknown} submit called once the browser has found the fields valid
 * @param {Child[]} children
 */
export function form(className, submit, ...children) {
  const element = el('form', { className }, ...children);
  element.onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
  return element;
}

/**
 * Leaves the text alone if it is the same, or while the reader has a selection that starts in it.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text && !isSelected(element)) element.textContent = text;
}

/** @param {Element} element */
export function isSelected(element) {
  const selection = getSelection();
  return selection?.type === 'Range' && element.contains(selection.anchorNode);
}

/**
 * @param {Element} element
 * @param {string} text
 * @param {string} [tone] good, warn, bad or muted
 */
export function setBadge(element, text, tone = 'muted') {
  element.className = `badge ${tone}`;
  setText(element, text);
}

/**
 * A row of large figures.
 * @param {string[]} captions
 */
export function figures(...captions) {
  const values = captions.map(() => el('dd', {}, '–'));
  const items = captions.map((caption, at) => box('card', el('dt', {}, caption), values[at]));
  return {
    element: el('dl', { className: 'figures' }, ...items),
    /** @param {string[]} texts one for each caption */
    show: (...texts) => values.forEach((value, at) => setText(value, texts[at])),
  };
}
