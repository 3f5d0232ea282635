// Real React on a DOM, for the tests of the hooks. Its frames come when the test says.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { settle, Stage } from './stage.js';

const require = createRequire(new URL('../../main/js/', import.meta.url));
const { Window } = await import(require.resolve('happy-dom'));

const window = new Window();
Object.assign(globalThis, { window, document: window.document, addEventListener() {}, IS_REACT_ACT_ENVIRONMENT: true });
globalThis.navigator ??= window.navigator;

export const React = require('react');
export const { flushSync } = require('react-dom');
export const { renderToString } = require('react-dom/server');
const { createRoot, hydrateRoot } = require('react-dom/client');
export const h = React.createElement;

/** A stage whose every move is followed by React's work. The test fails if React complains. */
export class Page extends Stage {
  container = window.document.createElement('div');
  frameRequests = new Map();
  #root;

  constructor(t) {
    // Before the stage gives the clock back.
    t.after(() => this.unmount());
    super(t);
    globalThis.document = window.document;
    let lastRequest = 0;
    globalThis.requestAnimationFrame = (run) => (this.frameRequests.set(++lastRequest, run), lastRequest);
    globalThis.cancelAnimationFrame = (request) => this.frameRequests.delete(request);
    const complaints = t.mock.method(console, 'error', () => {}).mock;
    t.after(() => {
      assert.deepEqual(
        complaints.calls.map((call) => call.arguments),
        [],
      );
    });
  }

  get text() {
    return this.container.textContent;
  }

  /** Runs an action, and all that follows from it without the clock. */
  async act(action = () => {}) {
    let result;
    await React.act(async () => {
      result = await action();
      await settle();
    });
    for (let round = 0; round < 2; round++) await React.act(settle);
    return result;
  }

  /** Shows an element under StrictMode. */
  show(element) {
    return this.showPlain(h(React.StrictMode, null, element));
  }

  showPlain(element) {
    return this.act(() => (this.#root ??= createRoot(this.container)).render(element));
  }

  /** As `show`, but on React's own scheduler, where tasks can come between its steps. */
  async showInItsOwnTime(element) {
    globalThis.IS_REACT_ACT_ENVIRONMENT = false;
    this.#root.render(h(React.StrictMode, null, element));
    for (let round = 0; round < 20; round++) await settle();
    globalThis.IS_REACT_ACT_ENVIRONMENT = true;
  }

  hydrate(element) {
    const onRecoverableError = (error) => console.error(error);
    return this.act(() => void (this.#root = hydrateRoot(this.container, element, { onRecoverableError })));
  }

  /** Shows a component that calls this hook, and gives an object that has its latest result. */
  async use(hook, props) {
    const seen = {};
    const Probe = (props) => void (seen.now = hook(props));
    seen.again = (props) => this.show(h(Probe, props));
    await seen.again(props);
    return seen;
  }

  async unmount() {
    await this.act(() => this.#root?.unmount());
    this.#root = undefined;
  }

  frame(afterMs) {
    this.nowMs += afterMs;
    const runs = [...this.frameRequests.values()];
    this.frameRequests.clear();
    return this.act(() => runs.forEach((run) => run(this.nowMs)));
  }

  admit(welcome, ...frames) {
    return this.act(() => this.welcome(welcome, ...frames));
  }

  tell(socket, ...frames) {
    return this.act(() => socket.receive(frames.join('\n')));
  }
}

export const hasLeft = (socket) => socket.sent.some((data) => data.includes('bye {"code":"left"}'));
