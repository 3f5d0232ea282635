/** @import * as Api from '../types/statewire.js' */
/** @import { Replica } from './replica.js' */
/** @import { Field } from './schema.js' */
import { changeOf } from './entities.js';

/**
 * Keeps the recent values of one type of component, from now on.
 * @param {Replica} replica
 * @param {string} type
 * @param {number} delayTicks
 * @returns {(entity: Api.Entity) => any} the value as it was so many ticks ago
 */
export function interpolator(replica, type, delayTicks) {
  const { clock } = replica;
  /** @type {WeakMap<Api.Entity, { tick: number, value: unknown }[]>} Oldest first. */
  const histories = new WeakMap();

  replica.listeners.add(changeOf(type), (entity, value, before) => {
    const { tick } = clock;
    if (!before) return void histories.delete(entity);
    // Samples of this tick are out of date, and those of later ones were undone.
    const history = (histories.get(entity) ?? []).filter((sample) => sample.tick < tick);
    // It stood still until the state before this one. After a silence, it must not jump to half way.
    const since = Math.min(tick - 1, Math.max(clock.previousTick, tick - delayTicks));
    if ((history.at(-1)?.tick ?? -Infinity) < since) history.push({ tick: since, value: before });
    history.push({ tick, value });
    while (history.length > 2 && history[1].tick <= clock.present - delayTicks) history.shift();
    histories.set(entity, history);
  });

  return (entity) => {
    const latest = entity.components[type];
    const history = histories.get(entity);
    if (!latest || !history || clock.rate === 0) return latest;
    const moment = clock.present - delayTicks;
    const next = history.findIndex(({ tick }) => tick > moment);
    if (next < 0 || history[history.length - 1].tick > clock.tick) return latest;
    if (next === 0) return history[0].value;
    const [from, to] = [history[next - 1], history[next]];
    const fields = replica.types.find(({ name }) => name === type)?.outer ?? [];
    return blend(fields, from.value, to.value, (moment - from.tick) / (to.tick - from.tick));
  };
}

/**
 * @param {Field[]} fields
 * @param {any} from gives all that cannot be blended
 * @param {any} to
 * @param {number} share
 * @returns {unknown}
 */
function blend(fields, from, to, share) {
  const value = { ...from };
  for (const { key, kind, inner } of fields) {
    if (kind === 'record' && from[key] && to[key]) {
      value[key] = blend(inner, from[key], to[key], share);
    } else if (kind === 'float' || kind === 'double' || kind === 'fixed') {
      const distance = to[key] - from[key];
      if (Number.isFinite(distance)) value[key] += distance * share;
    }
  }
  return Object.freeze(value);
}
