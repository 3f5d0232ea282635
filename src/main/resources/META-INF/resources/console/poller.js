const PAUSE_MS = 1000;

/** Repeats a task while the tab is visible. A run starts only after the one before it has ended. */
export class Poller {
  #task;
  #running = false;
  /** Whether a run was asked for during the current one. */
  #again = false;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /** @param {() => Promise<void>} task handles its own failures */
  constructor(task) {
    this.#task = task;
    document.addEventListener('visibilitychange', () => this.now());
  }

  /** Runs the task as soon as it can. */
  async now() {
    clearTimeout(this.#timer);
    if (document.hidden) return;
    this.#again = this.#running;
    if (this.#running) return;
    this.#running = true;
    await this.#task();
    this.#running = false;
    this.#timer = setTimeout(() => this.now(), this.#again ? 0 : PAUSE_MS);
  }
}
