import { box, el, setText } from './dom.js';

const UPLOT_URL = './uplot/uPlot.esm.js';
const { default: UPlot } = await import(UPLOT_URL);

const WINDOW_S = 60;
/** A longer time without a sample, as in a hidden tab, is drawn as a gap. */
const GAP_S = 5;
const HEIGHT_PX = 130;
const FONT = '11px system-ui, sans-serif';

/** The last minute of one or two figures, under a caption that gives the latest as text. */
export class Plot {
  /** @type {{ at: number, values: (number | null)[] }[]} */
  #samples = [];
  #format;
  #readings;
  #chart;
  #resizes;

  /**
   * @param {string[]} labels
   * @param {(value: number | null) => string} format
   * @param {number} leastTop the axis reaches at least this, so that noise near zero looks flat
   */
  constructor(labels, format, leastTop) {
    this.#format = format;
    this.#readings = labels.map(() => el('strong', {}, format(null)));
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
    const labelled = (/** @type {(value: number) => string} */ label) => ({
      ...axis,
      values: (/** @type {unknown} */ _, /** @type {number[]} */ marks) => marks.map(label),
    });
    const options = {
      width: 0,
      height: HEIGHT_PX,
      padding: [8, 14, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, range: [-WINDOW_S, 0] },
        y: { range: () => [0, Math.max(leastTop, ...this.#samples.flatMap(({ values }) => values.map(Number))) * 1.1] },
      },
      axes: [
        { ...labelled((seconds) => (seconds ? `${-seconds} s ago` : 'now')), size: 24, incrs: [20] },
        { ...labelled(format), size: 72, space: 24 },
      ],
      series: [
        {},
        ...keys.map((key) => ({ width: 2, points: { show: false }, stroke: () => getComputedStyle(key).color })),
      ],
    };
    this.#chart = new UPlot(options, [[], ...labels.map(() => [])], area);
    this.#resizes = new ResizeObserver(() => this.#chart.setSize({ width: area.clientWidth, height: HEIGHT_PX }));
    this.#resizes.observe(area);
  }

  /** @param {(number | null | undefined)[]} measured one for each label; a missing one leaves a gap */
  add(...measured) {
    const now = performance.now() / 1000;
    const values = measured.map((value) => value ?? null);
    const samples = this.#samples.filter(({ at }) => now - at <= WINDOW_S);
    const last = samples.at(-1);
    if (last && now - last.at > GAP_S) samples.push({ at: last.at + 1, values: values.map(() => null) });
    samples.push({ at: now, values });
    this.#samples = samples;
    const lines = values.map((_, line) => samples.map((sample) => sample.values[line]));
    this.#chart.setData([samples.map(({ at }) => at - now), ...lines]);
    this.#readings.forEach((reading, line) => setText(reading, this.#format(values[line])));
  }

  dispose() {
    this.#resizes.disconnect();
    this.#chart.destroy();
  }
}
