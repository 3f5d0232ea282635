/** @import { Client, StatewireError } from '../statewire/statewire.js' */
/** @import { Endpoint } from './api.js' */
import { box, card, el, field, form } from './dom.js';
import { millis, reasonOf, words } from './format.js';
import { jsonEditor } from './json-editor.js';
import { describe } from './json.js';
import { messageLog } from './message-log.js';

/** @typedef {ReturnType<ReturnType<typeof messageLog>['add']>} Entry */
/** @typedef {{ client: Client, types: Endpoint['up'] }} Target */

/** @type {Record<string, string>} */
const TONES = { delivered: 'good', not_sent: 'bad', rejected: 'bad', unknown: 'warn', timed_out: 'warn' };

/** Sends an endpoint's declared types, and shows what becomes of each message. */
export function composer() {
  const type = el('select', { onchange: fillExample });
  const editor = jsonEditor('Message');
  const log = messageLog('Nothing sent yet.');
  const hint = el('p', { className: 'empty' });
  const submit = box('row', el('button', { className: 'primary' }, 'Send'));
  const fields = form('stack', send, field('Type', type), editor.element, submit);
  /** @type {Target | undefined} */
  let target;

  function fillExample() {
    editor.fill(target?.types[type.selectedIndex]?.example);
  }

  function send() {
    if (!target) return;
    const { name, request } = target.types[type.selectedIndex];
    const message = editor.read();
    const entry = log.add(name, describe(message));
    (request ? ask : tell)(target.client, name, message, entry).catch((/** @type {StatewireError} */ error) => {
      const outcome = error.outcome ?? 'not_sent';
      if (error.code === 'unreliable') entry.mark('sent', 'muted', 'An unreliable message is never confirmed.');
      else entry.mark(words(outcome), TONES[outcome], reasonOf(error));
    });
  }

  /** @param {Target | undefined} next undefined while there is no client */
  function aimAt(next) {
    target = next;
    const types = next?.types ?? [];
    type.replaceChildren(...types.map(({ name, request }) => new Option(request ? `${name} (request)` : name, name)));
    fillExample();
    fields.hidden = types.length === 0;
    hint.hidden = types.length > 0;
    hint.textContent = next ? 'This endpoint takes no messages.' : 'Join a room to send to it.';
  }

  aimAt(undefined);
  return { element: card('Send', hint, fields), history: card('Sent', log.element), aimAt };
}

/**
 * @param {Client} client
 * @param {string} type
 * @param {unknown} message
 * @param {Entry} entry
 */
async function ask(client, type, message, entry) {
  entry.mark('waiting');
  const start = performance.now();
  const reply = await client.request(type, message);
  const took = millis(performance.now() - start);
  if (reply === undefined) entry.mark(`acknowledged in ${took}`, 'good');
  else entry.mark(`answered in ${took}`, 'good', describe(reply));
}

/**
 * @param {Client} client
 * @param {string} type
 * @param {unknown} message
 * @param {Entry} entry
 */
async function tell(client, type, message, entry) {
  const delivery = client.send(type, message);
  // No event marks the step from `sending` to `sent`, so it is looked for at each frame.
  const follow = () => {
    if (delivery.error) return;
    entry.mark(delivery.status, TONES[delivery.status]);
    if (delivery.status === 'sending') requestAnimationFrame(follow);
  };
  follow();
  await delivery.delivered;
  follow();
}
