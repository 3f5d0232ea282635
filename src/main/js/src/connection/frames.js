// Frames in WebSocket messages. What the words of a frame mean is up to whoever handles its kind.
import { byteLength, toBytes, toText } from './utf8.js';

export const DEFAULT_CHANNEL = 2;

/** The most that one WebSocket message holds, unless it is a single frame. */
const BATCH_BYTES = 64 * 1024;
const SEPARATOR_BYTES = 2;
const NEWLINE = 10;
const NUMBER = /^\d{1,16}$/;

/** @typedef {{ channel: number, number: number }} Id */

/** One frame, read from left to right. */
export class Frame {
  #line;
  #counted;
  #at = 0;

  /**
   * @param {string} line
   * @param {Uint8Array} [counted]
   */
  constructor(line, counted) {
    this.#line = line;
    this.#counted = counted;
    this.kind = this.word();
  }

  get hasMore() {
    return this.#at < this.#line.length;
  }

  /** In bytes, or characters of text. */
  get size() {
    return this.#line.length + (this.#counted?.length ?? 0);
  }

  word() {
    const space = this.#line.indexOf(' ', this.#at);
    const end = space < 0 ? this.#line.length : space;
    const word = this.#line.slice(this.#at, end);
    this.#at = end + 1;
    return word;
  }

  number() {
    return parseNumber(this.word());
  }

  /** @returns {Id} */
  id() {
    const word = this.word();
    const colon = word.indexOf(':');
    return {
      channel: colon < 0 ? DEFAULT_CHANNEL : parseNumber(word.slice(0, colon)),
      number: parseNumber(word.slice(colon + 1)),
    };
  }

  body() {
    return this.#counted ?? this.#line.slice(this.#at);
  }
}

/** @param {string} word */
function parseNumber(word) {
  if (!NUMBER.test(word)) throw new SyntaxError(`"${word.slice(0, 20)}" is not a number`);
  return Number(word);
}

/**
 * @param {number} channel
 * @param {number} number
 */
export function spellId(channel, number) {
  return channel === DEFAULT_CHANNEL ? `${number}` : `${channel}:${number}`;
}

/** @param {Uint8Array | string} data one WebSocket message */
export function readFrames(data) {
  if (typeof data === 'string' && data[0] !== '#' && !data.includes('\n#')) {
    const frames = [];
    for (const line of data.split('\n')) if (line !== '') frames.push(new Frame(line));
    return frames;
  }
  return readCountedFrames(toBytes(data));
}

/** @param {Uint8Array} bytes */
function readCountedFrames(bytes) {
  const frames = [];
  for (let at = 0; at < bytes.length;) {
    const newline = bytes.indexOf(NEWLINE, at);
    const end = newline < 0 ? bytes.length : newline;
    const line = toText(bytes.subarray(at, end));
    at = Math.min(end + 1, bytes.length);
    if (line[0] === '#') {
      const space = line.indexOf(' ');
      const length = parseNumber(line.slice(1, Math.max(space, 0)));
      if (at + length > bytes.length) throw new SyntaxError('A counted frame is cut short');
      frames.push(new Frame(line.slice(space + 1), bytes.subarray(at, at + length)));
      at += length;
    } else if (line !== '') {
      frames.push(new Frame(line));
    }
  }
  return frames;
}

/** Packs frames into as few WebSocket messages as it may. */
export class FrameWriter {
  #send;
  /** @type {Uint8Array[]} What precedes `#text`. Empty while the message can still be text. */
  #parts = [];
  #text = '';
  #size = 0;

  /** @param {(data: Uint8Array | string) => void} send */
  constructor(send) {
    this.#send = send;
  }

  /**
   * @param {string} words
   * @param {Uint8Array | string} [body]
   * @param {number} [bodyBytes]
   */
  write(words, body, bodyBytes = 0) {
    const count = body instanceof Uint8Array ? `#${body.length} ` : '';
    const size = count.length + byteLength(words) + bodyBytes + SEPARATOR_BYTES;
    if (this.#size + size > BATCH_BYTES) this.flush();
    this.#size += size;
    if (body instanceof Uint8Array) {
      this.#parts.push(toBytes(`${this.#text}${count}${words}\n`), body);
      this.#text = '';
    } else {
      this.#text += body === undefined ? `${words}\n` : `${words} ${body}\n`;
    }
  }

  flush() {
    if (this.#size === 0) return;
    const data = this.#parts.length === 0 ? this.#text : concat([...this.#parts, toBytes(this.#text)]);
    this.#parts = [];
    this.#text = '';
    this.#size = 0;
    this.#send(data);
  }
}

/** @param {Uint8Array[]} parts */
export function concat(parts) {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
