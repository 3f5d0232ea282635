import { axisUpTo, SCALES } from './axis.js';
import { box, el, setText } from './dom.js';
import * as formats from './format.js';

const UPLOT_URL = './uplot/uPlot.esm.js';
const { default: UPlot } = await import(UPLOT_URL);

/** @typedef {{ at: number, values: (number | null)[] }} Sample its time is in seconds */

const WINDOW_S = 60;
const TIME_MARKS_S = [-60, -40, -20, 0];
/** A longer time without a sample, as in a hidden tab, is drawn as a gap. */
const GAP_S = 5;
const HEIGHT_PX = 130;
const FONT = '11px system-ui, sans-serif';

/** The last minute of one or two figures, under a caption that gives the latest as text. */
export class Plot {
  /** @type {Sample[]} What `add` has been given. */
  #samples = [];
  #kind;
  #axis;
  #readings;
  #chart;
  #resizes;

  /**
   * @param {string[]} labels
   * @param {keyof SCALES} kind
   */
  constructor(labels, kind) {
    this.#kind = kind;
    this.#axis = axisUpTo(SCALES[kind], 0);
    this.#readings = labels.map(() => el('strong', {}, formats[kind](null)));
    const keys = labels.map((label, at) => el('span', { className: `series-${at}` }, `${label} `, this.#readings[at]));
    const area = box('plot');
    this.element = el('figure', { ariaLabel: labels.join(' and ') }, el('figcaption', {}, ...keys), area);

    // Colours are read from the stylesheet at each drawing, and so follow a change between light and dark.
    const axis = {
      font: FONT,
      stroke: () => getComputedStyle(area).color,
      grid: { width: 1, stroke: () => getComputedStyle(area).borderTopColor },
      ticks: { show: false },
    };
    const times = TIME_MARKS_S.map((seconds) => (seconds ? `${-seconds} s ago` : 'now'));
    const options = {
      width: 0,
      height: HEIGHT_PX,
      padding: [8, 14, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false, range: [-WINDOW_S, 0] }, y: { range: () => [0, this.#axis.marks.at(-1)] } },
      axes: [
        { ...axis, size: 24, gap: 7, splits: TIME_MARKS_S, values: times },
        { ...axis, size: 72, space: 1, splits: () => this.#axis.marks, values: () => this.#axis.labels },
      ],
      series: [{}, ...keys.map((key, at) => seriesIn(() => getComputedStyle(key).color, at > 0))],
    };
    this.#chart = new UPlot(options, [[], ...labels.map(() => [])], area);
    this.#resizes = new ResizeObserver(() => this.#chart.setSize({ width: area.clientWidth, height: HEIGHT_PX }));
    this.#resizes.observe(area);
  }

  /**
   * For figures of which the server keeps no history.
   * @param {(number | null | undefined)[]} measured one for each label; a missing one leaves a gap
   */
  add(...measured) {
    const now = performance.now() / 1000;
    const values = measured.map((value) => value ?? null);
    const samples = this.#samples.filter(({ at }) => now - at <= WINDOW_S);
    const last = samples.at(-1);
    if (last && now - last.at > GAP_S) samples.push({ at: last.at + 1, values: values.map(() => null) });
    samples.push({ at: now, values });
    this.#samples = samples;
    this.show(samples.map(({ at, values }) => ({ at: at - now, values })));
  }

  /** @param {Sample[]} samples oldest first, with 0 for now */
  show(samples) {
    const lines = this.#readings.map((_, line) => samples.map(({ values }) => values[line]));
    this.#axis = axisUpTo(SCALES[this.#kind], Math.max(...lines.flat().map(Number)));
    this.#chart.setData([samples.map(({ at }) => at), ...lines]);
    this.#readings.forEach((reading, line) => setText(reading, formats[this.#kind](lines[line].at(-1) ?? null)));
  }

  dispose() {
    this.#resizes.disconnect();
    this.#chart.destroy();
  }
}

/**
 * A line, with a dot for each value that has no neighbour to draw one to.
 * @param {() => string} colour
 * @param {boolean} dashed so that it hides no line with the same values
 */
function seriesIn(colour, dashed) {
  const alone = (/** @type {{ data: (number | null)[][] }} */ { data }, /** @type {number} */ series) => {
    const has = (/** @type {number} */ at) => typeof data[series][at] === 'number';
    return [...data[series].keys()].filter((at) => has(at) && !has(at - 1) && !has(at + 1));
  };
  return {
    width: 2,
    stroke: colour,
    dash: dashed ? [5 * devicePixelRatio, 3 * devicePixelRatio] : [],
    points: { show: false, size: 5, fill: colour, filter: alone },
  };
}
