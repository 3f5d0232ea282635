/** @import { Entities, Entity } from './entities.js' */
import { Alarm, now } from '../connection/timing.js';
import { frozen } from './values.js';

const PATIENCE_MS = 5000;
const KEYS = 2 ** 31 - 1;

/** The entities that were spawned ahead of the server, until it confirms them or they are given up. */
export class Prespawns {
  /** @type {Map<number, { entity: Entity, sinceMs: number }>} By key, oldest first. */
  #waiting = new Map();
  /** Starts at random, as the world may still hold the keys of an earlier client with the same identity. */
  #key = Math.floor(Math.random() * KEYS);
  #id = 0;
  /** Infinity while not synced. */
  #syncedMs = Infinity;
  #alarm = new Alarm(() => this.#expire());
  #entities;

  /** @param {Entities} entities */
  constructor(entities) {
    this.#entities = entities;
  }

  /** @param {Record<string, unknown>} components */
  add(components) {
    const values = Object.entries(frozen(components));
    const entity = this.#entities.spawn(--this.#id);
    entity.key = this.#key = (this.#key % KEYS) + 1;
    for (const [type, value] of values) if (value) this.#entities.set(entity, type, value);
    this.#waiting.set(entity.key, { entity, sinceMs: now() });
    this.#alarm.ringBy(Math.max(now(), this.#syncedMs) + PATIENCE_MS);
    this.#entities.announce();
    return entity;
  }

  /** @param {number} key */
  take(key) {
    const entity = this.#waiting.get(key)?.entity;
    this.#waiting.delete(key);
    return entity;
  }

  /** @param {boolean} synced */
  setSynced(synced) {
    this.#syncedMs = synced ? now() : Infinity;
    this.#alarm.cancel();
    if (this.#waiting.size > 0) this.#alarm.ringBy(this.#syncedMs + PATIENCE_MS);
  }

  #expire() {
    for (const [key, { entity, sinceMs }] of this.#waiting) {
      const dueMs = Math.max(sinceMs, this.#syncedMs) + PATIENCE_MS;
      if (dueMs > now()) {
        this.#alarm.ringBy(dueMs);
      } else {
        this.#waiting.delete(key);
        this.#entities.despawn(entity);
      }
    }
    this.#entities.announce();
  }

  clear() {
    for (const { entity } of this.#waiting.values()) this.#entities.despawn(entity);
    this.#waiting.clear();
    this.#entities.announce();
  }
}
