// Figures as people read them. One that the server has not measured shows as a dash.

const DASH = '–';
const BYTE_UNITS = ['B', 'KiB', 'MiB', 'GiB'];
const WHOLE = new Intl.NumberFormat('en');
const ROUGH = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });

/** @param {number} value */
export function count(value) {
  return WHOLE.format(value);
}

/** @param {number | null} value */
export function millis(value) {
  return value === null ? DASH : `${ROUGH.format(Math.round(value * 1000) / 1000)} ms`;
}

/** @param {number | null} share from 0 to 1 */
export function percent(share) {
  return share === null ? DASH : `${ROUGH.format(Math.round(share * 1000) / 10)}%`;
}

/** @param {number | null} value */
export function bytes(value) {
  if (value === null) return DASH;
  const unit = Math.min(Math.floor(Math.log2(Math.max(value, 1)) / 10), BYTE_UNITS.length - 1);
  return `${ROUGH.format(Math.round(value) / 1024 ** unit)} ${BYTE_UNITS[unit]}`;
}

/** @param {number | null} value */
export function bytesPerSecond(value) {
  return value === null ? DASH : `${bytes(value)}/s`;
}

/** @param {string | number} moment shown in local time, with its date unless that is today */
export function time(moment) {
  const date = new Date(moment);
  const clock = date.toLocaleTimeString('en-GB');
  return date.toDateString() === new Date().toDateString() ? clock : `${date.toLocaleDateString()} ${clock}`;
}

/** @param {string} code such as `wrong_signature` */
export function words(code) {
  return code.replaceAll('_', ' ');
}

/** @param {unknown} error */
export function reasonOf(error) {
  return error instanceof Error ? error.message : String(error);
}
