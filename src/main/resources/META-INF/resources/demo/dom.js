// Builds elements. Strings become text, never markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, unknown>} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  element.append(...children);
  return element;
}

/**
 * @template {HTMLElement} [E=HTMLElement]
 * @param {string} id
 * @param {new () => E} [type]
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof (type ?? HTMLElement))) throw new Error(`The page has no fitting #${id}`);
  return /** @type {E} */ (element);
}

/**
 * @param {string} text
 * @param {'good' | 'warn' | 'bad' | 'muted'} tone
 */
export const badge = (text, tone) => make('span', { className: `badge ${tone}` }, text);

/** @param {string} nickname */
export const name = (nickname) => make('span', { className: 'name' }, nickname);

/**
 * An angle on the colour wheel, far from those of the numbers next to this one.
 * @param {number} number
 */
export const hueOf = (number) => (number * 137.5) % 360;
