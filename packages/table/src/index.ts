/*
 * A lock-free table from hashes to one-word states, for the hash map and the cache. A client decides what a state
 * means.
 *
 *   CurrentTable   finds a hash's slot, and protects what its state refers to
 *   Resizer        admits each insert, and grows and shrinks the table; its `reserve` keeps the room for that
 *   HashCursor     iterates
 *
 * A client writes states only, each by a CAS. Before it makes one live it calls `Resizer.admit`, after a delete
 * `afterDelete`, and on meeting a frozen state `help`.
 */
export { HashCursor, scanRange } from './cursor.ts';
export { permute, sip, unpermute } from './hash.ts';
export { keyInHand, PackedKey } from './key.ts';
export { DELETED, FROZEN, isLive, SEED, STATE, UNUSED } from './layout.ts';
export type { Reserve } from './reserve.ts';
export { Resizer } from './resizer.ts';
export { CurrentTable, MEMBER_HAZARD, STATE_HAZARD, VALUE_HAZARD } from './table.ts';
