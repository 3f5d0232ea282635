// Frames as the scripts spell them, to and from WebSocket messages, with none of the client's code.
import assert from 'node:assert/strict';
import { counted } from '../states.js';
import { isObject } from './scripts.js';

const isVariable = (value) => typeof value === 'string' && value.startsWith('$');
const isBlank = (value) => value === undefined || value === null || value === false || value === 0;

/** The frames of a message that the client wrote: each a `line`, with `hex` if it is counted. */
export function split(message) {
  const frames = [];
  for (let rest = Buffer.from(message); rest.length > 0;) {
    const end = rest.includes('\n') ? rest.indexOf('\n') : rest.length;
    const [, count, line] = /^(?:#(\d+) )?(.*)$/s.exec(rest.toString('utf8', 0, end));
    const next = end + 1 + Number(count ?? 0);
    assert.ok(!count || (typeof message !== 'string' && next <= rest.length), `${line} is whole, and binary`);
    if (line) frames.push({ line, hex: count && rest.toString('hex', end + 1, next) });
    rest = rest.subarray(next);
  }
  return frames;
}

/** The message of a `message` step. */
export function joined({ message, binary }) {
  const bytes = Buffer.concat(message.map((piece) => (piece.hex ? Buffer.from(piece.hex, 'hex') : Buffer.from(piece))));
  return binary ? bytes : bytes.toString();
}

/** Writes the server's frames and judges the client's, with the variables of one script. */
export class Frames {
  #variables = new Map();

  write({ server: words, json, hex, text }) {
    if (hex ?? text) return counted(words, hex ? Buffer.from(hex, 'hex') : Buffer.from(text));
    if (json === undefined) return words;
    const filled = (_, value) => (isVariable(value) ? this.#bind(value, value) : (value ?? undefined));
    return `${words} ${JSON.stringify(json, filled)}`;
  }

  matches({ client: words, json, hex }, frame) {
    if (frame.hex !== hex) return false;
    if (json === undefined) return frame.line === words;
    if (!frame.line.startsWith(`${words} `)) return false;
    const body = JSON.parse(frame.line.slice(words.length));
    if (words !== 'hello' && words !== 'bye') return this.#alike(json, body);
    return Object.entries(json).every(([field, wanted]) => {
      if (field === 'can') return wanted.every((word) => body.can.includes(word));
      return wanted?.atLeast ? body[field] >= wanted.atLeast : this.#alike(wanted, body[field]);
    });
  }

  #alike(wanted, found) {
    if (isVariable(wanted)) return typeof found === 'string' && this.#bind(wanted, found) === found;
    if (!isObject(wanted) || !isObject(found)) return isBlank(wanted) ? isBlank(found) : wanted === found;
    return Object.keys({ ...wanted, ...found }).every((key) => this.#alike(wanted[key], found[key]));
  }

  #bind(variable, value) {
    if (!this.#variables.has(variable)) this.#variables.set(variable, value);
    return this.#variables.get(variable);
  }
}
