// Plots a client's figures. It imports nothing, so it is one request beside any build of the client.
/** @import { LinkStats } from '../types/statewire.js' */
/** @import * as Api from '../types/overlay.js' */

const SAMPLE_MS = 500;
const SAMPLES = 60;
const [WIDTH, MARGIN, ROW, LABEL] = [220, 8, 50, 16];
const [INK, FAINT, ALARM] = ['#e8ecf1', '#98a2b0', '#ff8a80'];

/** @typedef {Pick<LinkStats, 'roundTripMs' | 'receivedBytesPerSecond' | 'sentBytesPerSecond'>} Sample */

/** @type {{ name: string, figure: keyof Sample, colour: string, spell: (value: number) => string }[]} */
const PLOTS = [
  { name: 'round trip', figure: 'roundTripMs', colour: '#ffd166', spell: (ms) => `${digits(ms)} ms` },
  { name: 'down', figure: 'receivedBytesPerSecond', colour: '#6ec6ff', spell: spellRate },
  { name: 'up', figure: 'sentBytesPerSecond', colour: '#7ee2a8', spell: spellRate },
];
const HEIGHT = MARGIN + PLOTS.length * ROW;

// A content security policy does not bar a constructed sheet, and the page's own rules win over `:host`.
const LOOK = `canvas { display: block; width: ${WIDTH}px; border-radius: 6px; background: #14181fe6 }`;
const IN_A_CORNER = ':host { position: fixed; top: 8px; right: 8px; z-index: 2147483647; pointer-events: none }';

/** @type {typeof Api.showStats} */
export function showStats(client, { parent } = {}) {
  if (typeof client?.stats !== 'function') throw new TypeError('showStats takes a client');
  const canvas = Object.assign(document.createElement('canvas'), { role: 'img' });
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(parent ? LOOK : LOOK + IN_A_CORNER);
  const host = Object.assign(document.createElement('div'), { className: 'statewire-overlay' });
  const shadow = host.attachShadow({ mode: 'open' });
  shadow.adoptedStyleSheets = [sheet];
  shadow.append(canvas);
  (parent ?? document.body).append(host);

  /** @type {Sample[]} */
  const samples = [];
  let last = { ...client.stats(), atMs: performance.now() };
  // From the totals, as the client's own rates are averaged from whenever anybody last asked.
  const timer = setInterval(() => {
    const next = { ...client.stats(), atMs: performance.now() };
    const seconds = (next.atMs - last.atMs) / 1000;
    if (seconds === 0) return;
    samples.push({
      roundTripMs: next.roundTripMs,
      receivedBytesPerSecond: (next.receivedBytes - last.receivedBytes) / seconds,
      sentBytesPerSecond: (next.sentBytes - last.sentBytes) / seconds,
    });
    if (samples.length > SAMPLES) samples.shift();
    last = next;
    draw(canvas, samples, client.state);
  }, SAMPLE_MS);
  draw(canvas, [last], client.state);

  return () => {
    clearInterval(timer);
    host.remove();
  };
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Sample[]} samples
 * @param {string} state
 */
function draw(canvas, samples, state) {
  // Setting its size clears it, and follows a window that has moved to another screen.
  canvas.width = Math.round(WIDTH * devicePixelRatio);
  canvas.height = Math.round(HEIGHT * devicePixelRatio);
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.translate(MARGIN, MARGIN);
  pen.font = '11px system-ui, sans-serif';
  pen.textBaseline = 'top';
  const captions = PLOTS.map(({ name, figure, colour, spell }) => {
    const values = samples.map((sample) => sample[figure]);
    const latest = values.at(-1);
    const ceiling = roundUp(Math.max(1, ...values.map((value) => value ?? 0)));
    const isDown = latest === undefined && state !== 'connected';
    const caption = isDown ? state : `${name} ${latest === undefined ? 'unknown' : spell(latest)}`;
    write(pen, caption, 'left', isDown ? ALARM : INK);
    write(pen, spell(ceiling), 'right', FAINT);
    plot(pen, values, ceiling, colour);
    pen.translate(0, ROW);
    return caption;
  });
  canvas.ariaLabel = captions.join(', ');
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {string} text
 * @param {'left' | 'right'} side
 * @param {string} colour
 */
function write(pen, text, side, colour) {
  pen.textAlign = side;
  pen.fillStyle = colour;
  pen.fillText(text, side === 'left' ? 0 : WIDTH - 2 * MARGIN, 0);
}

/**
 * One bar for each value, the latest on the right, and a gap where there is none.
 * @param {CanvasRenderingContext2D} pen
 * @param {(number | undefined)[]} values
 * @param {number} ceiling
 * @param {string} colour
 */
function plot(pen, values, ceiling, colour) {
  const [width, height] = [WIDTH - 2 * MARGIN, ROW - LABEL - MARGIN];
  const step = width / SAMPLES;
  pen.fillStyle = '#ffffff14';
  pen.fillRect(0, LABEL, width, height);
  pen.fillStyle = colour;
  values.forEach((value, index) => {
    if (!value) return;
    const bar = Math.max(1, (height * value) / ceiling);
    pen.fillRect(width - (values.length - index) * step, LABEL + height - bar, step - 0.8, bar);
  });
}

/**
 * To 1, 2 or 5 times a power of ten.
 * @param {number} value
 */
function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((factor) => factor * power >= value) ?? 10);
}

/** @param {number} bytesPerSecond */
function spellRate(bytesPerSecond) {
  if (bytesPerSecond < 1e3) return `${Math.round(bytesPerSecond)} B/s`;
  return bytesPerSecond < 1e6 ? `${digits(bytesPerSecond / 1e3)} kB/s` : `${digits(bytesPerSecond / 1e6)} MB/s`;
}

/** @param {number} value */
function digits(value) {
  return Number(value.toFixed(value < 10 ? 1 : 0));
}
