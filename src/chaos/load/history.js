/**
 * @import { Fields, Loss, Seen, Write } from '../verdict.js'
 * @import { Client, StatewireError } from './client.js'
 */

/** Makes the clients' requests, and keeps all that they asked, were answered and saw. */
export class History {
  /** @type {Write[]} */
  writes = [];
  /** @type {Map<string, Seen>} */
  seen = new Map();

  /**
   * @param {Client} client
   * @param {string} tag
   * @param {Loss} loss
   */
  create(client, tag, loss = 'missingCreates') {
    const message = { components: { tag }, stays: true };
    return this.#ask(client, { type: 'Create', room: client.room, tag, loss, outcome: 'pending' }, message);
  }

  /**
   * Marks an entity with its own tag, by the id that was answered.
   * @param {Client} client
   * @param {Write} created
   * @param {number} [count]
   */
  change(client, { id, room, tag }, count) {
    const message = { entity: id, components: count ? { mark: tag, count } : { mark: tag } };
    return this.#ask(client, { type: 'Change', room, tag, count, outcome: 'pending' }, message);
  }

  /**
   * @param {Client} client
   * @param {Write} write
   * @param {object} message
   */
  async #ask(client, write, message) {
    this.writes.push(write);
    try {
      write.id = await client.request(write.type, message);
      write.outcome = 'answered';
    } catch (error) {
      const { outcome } = /** @type {StatewireError} */ (error);
      if (!outcome) throw error;
      write.outcome = outcome;
    }
    return write;
  }

  /**
   * @param {string} room
   * @param {number} id
   * @param {Fields} fields
   */
  saw(room, id, { tag, mark }) {
    this.seen.set(`${room} ${id} ${tag} ${mark}`, { room, id, tag, mark });
  }

  /** @param {string} outcome */
  ended(outcome) {
    return this.writes.filter((write) => write.outcome === outcome).length;
  }
}
