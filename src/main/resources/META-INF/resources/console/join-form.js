// What the playground joins with. Each endpoint starts from settings that should work, or says what it needs.
/** @import { Client, Options, Reason } from '../statewire/statewire.js' */
/** @import { Endpoint } from './api.js' */
/** @import { Shell } from './console.js' */
import { connect, signIn } from '../statewire/statewire.min.js';
import { get } from './api.js';
import { box, el, field, setText } from './dom.js';
import { jsonEditor } from './json-editor.js';

const CODECS = ['json', 'cbor'];
const BUILT_IN = ['info', 'shared'];

/** @param {Shell} shell */
export function joinForm(shell) {
  const choice = el('select', { required: true, onchange: fillExamples });
  const room = el('input', { autocapitalize: 'off' });
  const token = el('input', { type: 'password', placeholder: 'If the server needs one', autocomplete: 'off' });
  const greeting = jsonEditor('Connect message');
  const options = jsonEditor('Options of a new room');
  const needs = el('p', { className: 'muted', role: 'status' });
  const element = el(
    'fieldset',
    { className: 'stack' },
    box('pair', field('Endpoint', choice), field('Room', room)),
    needs,
    field('Member token', token),
    greeting.element,
    options.element,
  );
  /** @type {Endpoint[] | undefined} */
  let endpoints;
  /** @type {string | undefined} The token of the guest that this page is, once it has needed one. */
  let guest;

  const chosen = () => endpoints?.find((endpoint) => endpoint.name === choice.value && !obstacle(endpoint));

  function fillExamples() {
    const endpoint = chosen();
    room.value = endpoint?.room ?? '';
    room.readOnly = Boolean(endpoint?.room);
    room.required = endpoint?.create_on_join === false;
    room.placeholder = room.required ? 'One that exists' : 'Any free one';
    greeting.element.hidden = !endpoint?.connect;
    greeting.fill(endpoint?.connect?.example);
    options.element.hidden = !endpoint?.options || room.required;
    options.fill(endpoint?.options);
    setText(needs, endpoint || !endpoints ? '' : 'This server has no endpoint that the playground can join.');
    if (room.required) shell.refresh();
  }

  /** @param {Endpoint[]} served which a reload in dev mode can change */
  function offer(served) {
    const was = chosen();
    endpoints = served;
    choice.replaceChildren(...served.map(optionFor));
    const joinable = served.filter((endpoint) => !obstacle(endpoint)).sort((a, b) => rank(a) - rank(b));
    choice.value = (joinable.find(({ name }) => name === was?.name) ?? joinable[0])?.name ?? '';
    if (!was || JSON.stringify(was) !== JSON.stringify(chosen())) fillExamples();
  }

  /** @param {Endpoint} endpoint whose rooms no client can make */
  async function suggestRoom({ name }) {
    const first = async (/** @type {string} */ list) => (await get(list, { endpoint: name, limit: 1 })).rooms[0];
    const found = (await first('rooms')) ?? (await first('sleeping'));
    if (choice.value !== name) return;
    if (found && !room.value && document.activeElement !== room) room.value = found.name;
    const how = 'There is none yet: make one with RoomServer.open or Backend.create.';
    setText(needs, `Only the server makes rooms of ${name}. ${found ? 'Name one that exists.' : how}`);
  }

  async function refresh() {
    if (element.disabled) return;
    const served = await get('endpoints');
    if (!element.disabled && JSON.stringify(served) !== JSON.stringify(endpoints)) offer(served);
    const endpoint = chosen();
    if (endpoint?.create_on_join === false) await suggestRoom(endpoint);
  }

  /**
   * With no token, it tries as nobody, and then as a guest if the server has guests.
   * @param {Endpoint} endpoint
   * @param {Pick<Options, 'signal' | 'onState'>} watching
   * @returns {Promise<Client>}
   */
  async function join(endpoint, { signal, onState }) {
    const path = [endpoint.name, room.value].filter(Boolean).map(encodeURIComponent).join('/');
    const settings = {
      version: endpoint.version,
      codec: /** @type {'json' | 'cbor'} */ (endpoint.codec),
      connectMessage: greeting.element.hidden ? undefined : greeting.read(),
      options: options.element.hidden ? undefined : options.read(),
      signal,
      onState,
    };
    try {
      return await connect(`../ws/${path}`, { ...settings, token: token.value || undefined });
    } catch (error) {
      if (token.value || !shell.overview.guests || /** @type {Reason} */ (error).code !== 'unauthorized') throw error;
    }
    onState?.('connecting', undefined);
    const storage = { getItem: () => guest ?? null, setItem: () => {} };
    const game = `../ws/${endpoint.name.split('.')[0]}`;
    const player = await signIn(game, { guest: true, name: 'Playground', storage, signal });
    guest = player.token;
    player.close();
    return connect(`../ws/${path}`, { ...settings, token: guest });
  }

  /**
   * What to change after a refusal; empty if its reason says all there is.
   * @param {Reason} refusal
   */
  function advice({ code, message }) {
    const editors = [!greeting.element.hidden && 'the connect message', !options.element.hidden && 'the options'];
    const edit = editors.some(Boolean) ? `Change ${editors.filter(Boolean).join(' or ')} to suit the room.` : '';
    const paste = 'Enter a member’s token, as your clients use. The admin token is not one.';
    /** @type {Record<string, string>} */
    const byCode = {
      unauthorized: message.includes('statewire.auth') ? '' : paste,
      forbidden: token.value
        ? 'Name a room that this token admits to.'
        : `Name a room that guests may join. Or else: ${paste}`,
      no_room: 'Name a room that exists.',
      full: 'Name another room.',
      malformed: edit,
      refused: edit,
    };
    return byCode[code] ?? '';
  }

  fillExamples();
  return { element, chosen, refresh, join, advice };
}

/**
 * Why the playground cannot join it; empty if it can.
 * @param {Endpoint} endpoint
 */
function obstacle({ raw, codec }) {
  if (raw) return 'raw';
  return CODECS.includes(codec) ? '' : `needs the codec ${codec}`;
}

/**
 * The application's own come first, and of those, the ones whose rooms a join makes.
 * @param {Endpoint} endpoint
 */
function rank({ name, create_on_join }) {
  if (BUILT_IN.includes(name) || name.includes('.')) return 2;
  return create_on_join ? 0 : 1;
}

/** @param {Endpoint} endpoint */
function optionFor(endpoint) {
  const why = obstacle(endpoint);
  return el('option', { value: endpoint.name, disabled: Boolean(why) }, endpoint.name + (why && ` (${why})`));
}
