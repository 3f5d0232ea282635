/** @import { Client, Reason, State } from '../statewire/statewire.js' */
/** @import { Endpoint } from './api.js' */
import { connect } from '../statewire/statewire.js';
import { get } from './api.js';
import { composer } from './composer.js';
import { box, button, card, el, field, form, setBadge } from './dom.js';
import { reasonOf } from './format.js';
import { jsonEditor } from './json-editor.js';
import { describe } from './json.js';
import { messageLog } from './message-log.js';

/** @type {Record<string, string>} */
const TONES = { connected: 'good', connecting: 'warn', disconnected: 'warn', reconnecting: 'warn' };
const CODECS = ['json', 'cbor'];

/**
 * Joins a room with the real client, as any member would: the admin token plays no part.
 * @returns {import('./console.js').View}
 */
export function playgroundView() {
  const choice = el('select', { required: true, onchange: fillExample });
  const room = el('input', { placeholder: 'Any with a free seat', autocapitalize: 'off' });
  const token = el('input', { type: 'password', placeholder: 'Optional', autocomplete: 'off' });
  const greeting = jsonEditor('Connect message');
  const settings = el(
    'fieldset',
    { className: 'stack' },
    box('pair', field('Endpoint', choice), field('Room', room)),
    field('Member token', token),
    greeting.element,
  );
  const join = el('button', { className: 'primary', disabled: true }, 'Join');
  const leave = button('Leave', () => (client ? client.close() : attempt.abort()));
  const state = el('span', { role: 'status' });
  const inspect = el('a');
  const why = el('p', { className: 'muted', role: 'status' });
  const sending = composer();
  const received = messageLog('Nothing received yet.');
  const pause = el('input', { type: 'checkbox' });
  /** @type {Endpoint[] | undefined} */
  let endpoints;
  /** @type {Client | undefined} Set from the welcome until the close. */
  let client;
  let attempt = new AbortController();

  function fillExample() {
    const declared = endpoints?.[choice.selectedIndex]?.connect;
    greeting.element.hidden = !declared;
    greeting.fill(declared?.example);
  }

  /**
   * @param {State} now
   * @param {Reason} [reason]
   */
  function showState(now, reason) {
    const closed = now === 'closed';
    const hadFocus = document.activeElement === leave || document.activeElement === join;
    setBadge(state, closed && !reason ? 'not joined' : now, TONES[now]);
    why.textContent = reason ? `${reason.code}: ${reason.message}` : '';
    settings.disabled = join.hidden = !closed;
    leave.hidden = closed;
    if (hadFocus) (closed ? join : leave).focus();
    if (closed) {
      client = undefined;
      sending.aimAt(undefined);
    }
    showSeat();
  }

  function showSeat() {
    inspect.hidden = !client;
    if (!client) return;
    inspect.textContent = `Inspect in ${client.room}`;
    inspect.href = `#rooms?${new URLSearchParams({ endpoint: choice.value, name: client.room, member: client.id })}`;
  }

  async function joinRoom() {
    const endpoint = endpoints?.[choice.selectedIndex];
    if (!endpoint || settings.disabled) return;
    const path = [endpoint.name, room.value].filter(Boolean).map(encodeURIComponent).join('/');
    attempt = new AbortController();
    showState('connecting');
    try {
      client = await connect(`../ws/${path}`, {
        version: endpoint.version,
        codec: /** @type {'json' | 'cbor'} */ (endpoint.codec),
        token: token.value || undefined,
        connectMessage: endpoint.connect ? greeting.read() : undefined,
        signal: attempt.signal,
        onState: showState,
      });
    } catch (error) {
      showState('closed', { code: /** @type {Reason} */ (error).code ?? 'error', message: reasonOf(error) });
      return;
    }
    listen(client, endpoint, received, () => pause.checked);
    sending.aimAt({ client, types: endpoint.up });
    showSeat();
  }

  async function refresh() {
    if (endpoints) return;
    /** @type {Endpoint[]} */
    const all = await get('endpoints');
    endpoints = all.filter(({ raw }) => !raw);
    choice.append(...endpoints.map(optionFor));
    join.disabled = !choice.value;
    if (join.disabled) why.textContent = 'This server has no endpoint that the playground can join.';
    fillExample();
  }

  showState('closed');
  fillExample();
  const joining = card('Join', form('stack', joinRoom, settings, box('row', join, leave, state, inspect), why));
  const incoming = card('Received', el('label', { className: 'muted' }, pause, ' Skip new messages'), received.element);
  const cards = box('columns', joining, sending.element, incoming, sending.history);
  return { element: box('stack', el('h1', {}, 'Playground'), cards), refresh };
}

/** @param {Endpoint} endpoint */
function optionFor({ name, codec }) {
  const disabled = !CODECS.includes(codec);
  return el('option', { value: name, disabled }, disabled ? `${name} (needs the codec ${codec})` : name);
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
