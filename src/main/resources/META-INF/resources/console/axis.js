// Axes that run from zero to a round number, in round steps, with one unit for all their marks.

/**
 * @typedef {object} Scale
 * @property {[size: number, suffix: string][]} units smallest first
 * @property {number} least an axis reaches at least this, so that noise near zero looks flat
 * @property {boolean} [whole] whether a step is at least 1
 * @property {number} [most] no axis reaches further
 */

const MAX_STEPS = 4;
const NUMBER = new Intl.NumberFormat('en', { maximumFractionDigits: 6 });

const byteUnits = (per = '') =>
  ['B', 'KiB', 'MiB', 'GiB', 'TiB'].map(
    (name, power) => /** @type {[number, string]} */ ([1024 ** power, ` ${name}${per}`]),
  );

/** @satisfies {Record<string, Scale>} */
export const SCALES = {
  count: { units: [[1, '']], least: 4, whole: true },
  rate: { units: [[1, '/s']], least: 4, whole: true },
  millis: {
    units: [
      [1, ' ms'],
      [1000, ' s'],
    ],
    least: 1,
  },
  percent: { units: [[0.01, '%']], least: 0.1, most: 1 },
  bytes: { units: byteUnits(), least: 100 },
  bytesPerSecond: { units: byteUnits('/s'), least: 100 },
};

/**
 * @param {Scale} scale
 * @param {number} highest the largest value to be shown
 * @returns {{ marks: number[], labels: string[] }} from zero up
 */
export function axisUpTo({ units, least, whole, most = Infinity }, highest) {
  const reach = Math.min(most, Math.max(least, highest));
  const [size, suffix] = units.findLast(([size]) => size <= reach) ?? units[0];
  const stepsOf = (/** @type {number} */ step) => Math.ceil(reach / size / step - 1e-9);
  const decade = 10 ** Math.floor(Math.log10(reach / size / MAX_STEPS));
  const candidates = [1, 2, 5].map((digit) => digit * decade);
  const step = candidates.find((step) => stepsOf(step) <= MAX_STEPS && !(whole && step < 1)) ?? 10 * decade;
  const numbers = Array.from({ length: stepsOf(step) + 1 }, (_, at) => at * step);
  return { marks: numbers.map((at) => at * size), labels: numbers.map((at) => NUMBER.format(at) + suffix) };
}
