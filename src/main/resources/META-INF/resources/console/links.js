// Where the views are. Each link is a fragment, and so holds under any root path or prefix.

/** @param {string} endpoint empty for all */
export function roomsHref(endpoint) {
  return endpoint ? `#rooms?${new URLSearchParams({ endpoint })}` : '#rooms';
}

/**
 * @param {string} endpoint
 * @param {string} name
 * @param {string} [member] the id of one whose connection to show
 */
export function roomHref(endpoint, name, member) {
  return `#rooms?${new URLSearchParams({ endpoint, name, ...(member && { member }) })}`;
}
