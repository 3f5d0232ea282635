/** @import * as Api from '../../types/statewire.js' */

/** The components that a repair has left on their entities, and that the server has not sent since. */
export class KeptComponents {
  /** @type {Set<string>} The types that a repair does not take off an entity. */
  types = new Set();
  /** @type {WeakMap<Api.Entity, Set<string>>} */
  #byEntity = new WeakMap();

  /**
   * Decides on a component that the entity has, and the server's view of it lacks.
   * @param {Api.Entity} entity
   * @param {string} type
   * @param {boolean} repairs
   * @returns whether it stays
   */
  spare(entity, type, repairs) {
    if (repairs && this.types.has(type))
      this.#byEntity.set(entity, (this.#byEntity.get(entity) ?? new Set()).add(type));
    return this.#has(entity, type);
  }

  /**
   * Makes it an ordinary component, as the server has sent it.
   * @param {Api.Entity} entity
   * @param {string} type
   */
  release(entity, type) {
    if (this.types.size > 0) this.#byEntity.get(entity)?.delete(type);
  }

  /**
   * The component, unless it is a kept one.
   * @param {Api.Entity} entity
   * @param {string} type
   */
  sent(entity, type) {
    return this.#has(entity, type) ? undefined : entity.components[type];
  }

  /**
   * @param {Api.Entity} entity
   * @param {string} type
   */
  #has(entity, type) {
    return this.types.size > 0 && Boolean(this.#byEntity.get(entity)?.has(type));
  }
}
