// Figures as people read them. One that the server has not measured shows as a dash.

const DASH = '–';
const BYTE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
/** @type {[ms: number, name: string][]} */
const TIME_UNITS = [
  [1000, 's'],
  [60_000, 'min'],
  [3_600_000, 'h'],
  [86_400_000, 'days'],
];
const WHOLE = new Intl.NumberFormat('en');
const ROUGH = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });

/** @param {number | null} value */
export function count(value) {
  return value === null ? DASH : WHOLE.format(value);
}

/** @param {number | null} value in a second */
export function rate(value) {
  return value === null ? DASH : `${count(Math.round(value))}/s`;
}

/** @param {number | null} ms shown in the largest unit of which it has two */
export function duration(ms) {
  if (ms === null) return DASH;
  const [size, unit] = TIME_UNITS.findLast(([size]) => ms >= 2 * size) ?? TIME_UNITS[0];
  return `${count(Math.round(ms / size))} ${unit}`;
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

/** @param {string} reason as the server gives one */
export function sentence(reason) {
  return `${reason.charAt(0).toUpperCase()}${reason.slice(1)}.`;
}

/** @param {unknown} error */
export function reasonOf(error) {
  return error instanceof Error ? error.message : String(error);
}
