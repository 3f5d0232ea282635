// Compares what the clients were answered and saw with what a fresh client reads at the end.
import { note } from './time.js';

/**
 * @typedef {{ tag: string, mark?: string, count?: number }} Fields An entity's. A tag is unique; a mark repeats it.
 * @typedef {Map<number, Fields>} Content A room's, by entity id.
 * @typedef {{ room: string, id: number, tag: string, mark?: string }} Seen What a replica showed.
 * @typedef {'missingCreates' | 'missingIdle' | 'missingOfClosed' | 'missingOfDead'} Loss The count of a lost Create.
 *
 * @typedef {{ type: 'Create', loss: Loss } | { type: 'Change', count?: number }} Act
 * @typedef {Act & { room: string, tag: string, outcome: string, id?: number }} Write A request, and how it ended.
 */

const OF_CONTENT = /** @type {const} */ ([
  'missingCreates', // An answered Create whose entity is not there,
  'missingIdle', // in a room that has had no member since,
  'missingOfClosed', // from a client whose close() then resolved,
  'missingOfDead', // or from one whose process then died.
  'missingChanges', // An answered Change that its entity does not show.
  'duplicated', // A Create that made a second entity, or a message that was handled twice.
  'contradicted', // An answered id that belongs to another entity, or to none, though the entity exists.
  'misdirected', // A Change that landed on another entity than the one whose id was answered.
  'refusedButApplied', // A Create that was rejected or not sent, and is there.
  'seenUndone', // An id, tag and mark that a replica showed, and the end does not.
]);

/** The counts that must be 0, unless a scenario allows them. */
export const PROMISES = [
  ...OF_CONTENT,
  // What the writers went through:
  'countersWentBack', // A replica showed a lower count than before.
  'staleReplicas',
  'stuckClients',
  'rejected',
  'rewinds',
  'sessionsLost',
  // What single scenarios look for:
  'emptyShards',
  'healthyOnFullDisk',
  'answeredOnFullDisk',
  'notRecovered', // A node's health, a join or the writers, once the store could be reached again.
  // And the failover benchmark:
  'lost',
  'reordered',
  'splitBrain',
  'handoverRewinds',
];

/**
 * @param {Write[]} writes
 * @param {Iterable<Seen>} seen
 * @param {Map<string, Content>} final By room.
 */
export function judge(writes, seen, final) {
  const counts = Object.fromEntries(OF_CONTENT.map((name) => [name, 0]));
  /** @type {(name: (typeof OF_CONTENT)[number], example: unknown) => void} */
  const count = (name, example) => {
    if (counts[name]++ === 0) note(`${name}, the first: ${JSON.stringify(example)}`);
  };

  /** @type {Map<string, Fields & { id: number }>} */
  const byTag = new Map();
  for (const content of final.values()) {
    for (const [id, fields] of content) {
      const entity = { id, ...fields };
      if (byTag.has(entity.tag)) count('duplicated', entity);
      if (entity.mark && entity.mark !== entity.tag) count('misdirected', entity);
      byTag.set(entity.tag, entity);
    }
  }

  for (const write of writes) {
    const entity = byTag.get(write.tag);
    if (write.outcome !== 'answered') {
      const isRefused = write.outcome === 'rejected' || write.outcome === 'not_sent';
      if (isRefused && write.type === 'Create' && entity) count('refusedButApplied', write);
    } else if (write.type === 'Change') {
      const isShown = write.count ? (entity?.count ?? 0) >= write.count : entity?.mark === write.tag;
      if (!isShown) count('missingChanges', { write, entity });
    } else if (!entity) {
      count(write.loss, write);
    } else if (entity.id !== write.id) {
      count('contradicted', { write, entity, nowUnderThatId: final.get(write.room)?.get(Number(write.id)) });
    }
  }

  for (const state of seen) {
    const now = final.get(state.room)?.get(state.id);
    if (now?.tag !== state.tag || (state.mark && state.mark !== now.mark)) count('seenUndone', { state, now });
  }
  return counts;
}
