/**
 * Something that a hook opens, shows and closes.
 * @template {object} Snapshot
 */
export class Store {
  /** Set by whoever shows it. */
  changed = () => {};
  #closing = new AbortController();

  /** @param {Snapshot} snapshot is replaced, never changed */
  constructor(snapshot) {
    this.snapshot = snapshot;
  }

  /** Is aborted when it closes. */
  get signal() {
    return this.#closing.signal;
  }

  /** @param {Partial<Snapshot>} changes */
  update(changes) {
    const entries = /** @type {[keyof Snapshot, unknown][]} */ (Object.entries(changes));
    if (entries.every(([name, value]) => this.snapshot[name] === value)) return;
    this.snapshot = { ...this.snapshot, ...changes };
    this.changed();
  }

  close() {
    this.#closing.abort();
  }
}
