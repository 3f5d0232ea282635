/** @import { Client, Reason, State } from '../statewire/statewire.js' */
/** @import { Endpoint } from './api.js' */
/** @import { Shell, View } from './console.js' */
import { composer } from './composer.js';
import { box, button, card, el, form, setBadge } from './dom.js';
import { reasonOf } from './format.js';
import { joinForm } from './join-form.js';
import { describe } from './json.js';
import { roomHref } from './links.js';
import { messageLog } from './message-log.js';

/** @type {Record<string, string>} */
const TONES = { connected: 'good', connecting: 'warn', disconnected: 'warn', reconnecting: 'warn' };

/**
 * Joins a room with the real client, as any member would: the admin token plays no part.
 * @param {Shell} shell
 * @returns {View}
 */
export function playgroundView(shell) {
  const settings = joinForm(shell);
  const join = el('button', { className: 'primary', disabled: true }, 'Join');
  const leave = button('Leave', () => (client ? client.close() : attempt.abort()));
  const state = el('span', { role: 'status' });
  const inspect = el('a');
  const why = el('p', { className: 'muted lines', role: 'status' });
  const sending = composer();
  const received = messageLog('Nothing received yet.');
  const pause = el('input', { type: 'checkbox' });
  /** @type {Client | undefined} Set from the welcome until the close. */
  let client;
  let attempt = new AbortController();

  /**
   * @param {State} now
   * @param {Reason} [reason]
   */
  function showState(now, reason) {
    const closed = now === 'closed';
    const hadFocus = document.activeElement === leave || document.activeElement === join;
    setBadge(state, closed && !reason ? 'not joined' : now, TONES[now]);
    why.textContent = reason ? [reason.code, reason.message].filter(Boolean).join(': ') : '';
    settings.element.disabled = join.hidden = !closed;
    leave.hidden = closed;
    if (hadFocus) (closed ? join : leave).focus();
    if (closed) {
      client = undefined;
      sending.aimAt(undefined);
    }
    showSeat();
  }

  function showSeat() {
    const endpoint = settings.chosen()?.name;
    inspect.hidden = !client;
    if (!client || !endpoint) return;
    inspect.textContent = `Inspect in ${endpoint}/${client.room}`;
    inspect.href = roomHref(endpoint, client.room, client.id);
  }

  async function joinRoom() {
    const endpoint = settings.chosen();
    if (!endpoint || settings.element.disabled) return;
    attempt = new AbortController();
    showState('connecting');
    try {
      client = await settings.join(endpoint, { signal: attempt.signal, onState: showState });
    } catch (error) {
      const refusal = { code: /** @type {Reason} */ (error).code ?? 'error', message: reasonOf(error) };
      showState('closed', refusal);
      why.append(`\n${settings.advice(refusal)}`.trimEnd());
      return;
    }
    listen(client, endpoint, received, () => pause.checked);
    sending.aimAt({ client, types: endpoint.up });
    showSeat();
  }

  async function refresh() {
    await settings.refresh();
    join.disabled = !settings.chosen();
  }

  showState('closed');
  const joining = card('Join', form('stack', joinRoom, settings.element, box('row', join, leave, state, inspect), why));
  const incoming = card('Received', el('label', { className: 'muted' }, pause, ' Skip new messages'), received.element);
  const cards = box('columns', joining, sending.element, incoming, sending.history);
  return { element: box('stack', el('h1', {}, 'Playground'), cards), refresh };
}

/**
 * @param {Client} client
 * @param {Endpoint} endpoint
 * @param {ReturnType<typeof messageLog>} log
 * @param {() => boolean} isPaused
 */
function listen(client, endpoint, log, isPaused) {
  for (const type of endpoint.down) {
    client.on(type, (message) => isPaused() || log.add(type, describe(message)));
    client.answer(type, (request) => {
      log.add(type, describe(request)).mark('request, rejected', 'warn');
      throw new Error('The playground answers no requests');
    });
  }
  client.onUndecodable(({ type, error }) => log.add(type ?? 'Message', reasonOf(error)).mark('undecodable', 'bad'));
  client.onResume(() => log.add('Session', 'It goes on over a new link.').mark('resumed', 'good'));
  client.onSessionLost(({ message }) => log.add('Session', message).mark('lost', 'bad'));
  client.onRewind(() => log.add('Session', 'The room went back to its last commit.').mark('rewound', 'warn'));
  client.onRelease(({ version }) => log.add('Release', version).mark('from the feed'));
}
